// Runs every benchmark, or those named: npm run bench -- aws deviations
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const folder = new URL('.', import.meta.url);
const flags = process.argv.slice(2).filter((arg) => arg.startsWith('-'));
const wanted = process.argv.slice(2).filter((arg) => !arg.startsWith('-'));
const all = readdirSync(folder).flatMap((name) => /^(.+)\.bench\.js$/.exec(name)?.[1] ?? []);

console.log(`Node ${process.version}, ${cpus().length} cores, ${cpus()[0].model}`);
for (const name of wanted.length > 0 ? wanted : all) {
  console.log(`\n== ${name}`);
  const script = fileURLToPath(new URL(`${name}.bench.js`, folder));
  if (spawnSync(process.execPath, [script, ...flags], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
