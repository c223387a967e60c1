// Installs and builds whatever is missing or out of date, so that a fresh clone just runs.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const compiler = join(root, 'node_modules/typescript/bin/tsc');
const stamp = join(root, 'dist/.built');

function run(command, args) {
  // Standard output belongs to the command that follows, such as `-csv -`.
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

function changedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (!existsSync(compiler)) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

const sources = readdirSync(join(root, 'src'), { recursive: true }).map((name) =>
  join('src', name),
);
if (
  [...sources, 'src', 'tsconfig.json'].some(
    (path) => changedAt(join(root, path)) > changedAt(stamp),
  )
) {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  // `npm run typecheck` checks the types; leaving that out here makes the first run quick.
  run(process.execPath, [compiler, '--noCheck']);
  chmodSync(join(root, 'dist/bin.js'), 0o755);
  writeFileSync(stamp, '');
}
