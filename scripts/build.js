// Installs and builds whatever is missing or out of date, so that a fresh clone just runs.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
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

/**
 * Node loads a few CommonJS chunks, and the CommonJS builds of the libraries, much faster than
 * hundreds of ES modules. Each `await import()` stays lazy, and no library is copied in.
 */
async function bundleCommand() {
  const { build } = await import('rolldown');
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  // Two folders deep, like the modules that find package.json from their own place.
  const dir = join(root, 'dist/command');
  await build({
    input: join(root, 'dist/bin.js'),
    platform: 'node',
    external: (id) => Object.keys(dependencies).some((name) => `${id}/`.startsWith(`${name}/`)),
    output: {
      dir,
      format: 'cjs',
      strict: true,
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name].cjs',
    },
  });
  chmodSync(join(dir, 'bin.cjs'), 0o755);
}

if (!existsSync(compiler)) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

const sources = readdirSync(join(root, 'src'), { recursive: true }).map((name) =>
  join('src', name),
);
if (
  [...sources, 'src', 'tsconfig.json', 'scripts/build.js'].some(
    (path) => changedAt(join(root, path)) > changedAt(stamp),
  )
) {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  // `npm run typecheck` checks the types; leaving that out here makes the first run quick.
  run(process.execPath, [compiler, '--noCheck']);
  await bundleCommand();
  writeFileSync(stamp, '');
}
