// Draws docs/report.png: the top of the example's HTML page. Needs Chromium on PATH.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launchBrowser } from '../test/support/browser.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'spendsheet-screenshot-'));
const node = (script, ...args) =>
  execFileSync(process.execPath, [join(root, script), ...args], { cwd: folder, stdio: 'pipe' });

const browser = await launchBrowser();
try {
  // A copy, so that no stored month adds a restatement to the picture.
  for (const path of ['accounts.yaml', 'examples/bills'])
    cpSync(join(root, path), join(folder, path), { recursive: true });
  node('scripts/build.js');
  node('dist/command/bin.cjs', '-month', '2024-08', '-output', 'html');

  const viewport = { width: 1180, height: 900 };
  const page = await browser.newPage({ viewport, deviceScaleFactor: 1.5 });
  await page.goto(pathToFileURL(join(folder, 'output-2024-08.html')).href);
  const chart = await page.locator('#spend .card').first().boundingBox();
  await page.screenshot({
    path: join(root, 'docs/report.png'),
    fullPage: true,
    clip: { x: 0, y: 0, width: viewport.width, height: chart.y + chart.height + 14 },
  });
  console.log('Wrote docs/report.png');
} finally {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
}
