import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const LOOPBACK = ['127.0.0.1', 'localhost', '[::1]'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  // Routing sees neither redirects nor the browser's own requests; this stops those too.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost, EXCLUDE ::1',
];

/**
 * The Chromium on PATH, headless, and kept to files and loopback.
 * `newPage(options)` takes Playwright's context options (`viewport`, `colorScheme`, ...).
 * `refused` lists the addresses that a page asked for and was denied.
 */
export async function launchBrowser() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  const refused = [];
  return {
    refused,
    async newPage(options = {}) {
      const context = await browser.newContext({ serviceWorkers: 'block', ...options });
      await context.route(
        ({ protocol, hostname }) => /^https?:$/.test(protocol) && !LOOPBACK.includes(hostname),
        (route) => {
          refused.push(route.request().url());
          return route.abort('blockedbyclient');
        },
      );
      return context.newPage();
    },
    close: () => browser.close(),
  };
}

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(
    existsSync,
  );
  if (!found) throw new Error(`None of ${NAMES.join(', ')} is on PATH. Install Chromium.`);
  return found;
}
