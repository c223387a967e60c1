// The whole command beside a bare DuckDB GROUP BY of the same generated CUR.
// --csv-rows=N and --parquet-rows=N set the sizes (0 skips one); --runs=N the timed runs of each.
import { spawnSync } from 'node:child_process';
import { linkSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import Big from 'big.js';
import { sealedEnv } from '../test/support/sealed-env.js';
import { writeBill } from './files-data.js';
import { target } from './target.js';

const BIN = fileURLToPath(new URL('../dist/command/bin.cjs', import.meta.url));
const BARE = fileURLToPath(new URL('files-bare.js', import.meta.url));
const { values: flags } = parseArgs({
  strict: false,
  options: {
    'csv-rows': { type: 'string', default: '2e6' },
    'parquet-rows': { type: 'string', default: '2e7' },
    runs: { type: 'string', default: '5' },
  },
});

const folder = mkdtempSync(join(tmpdir(), 'spendsheet-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
writeFileSync(
  join(folder, 'usage.cjs'),
  `process.on('exit', () => require('fs').writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));`,
);

function measure(args) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--require', './usage.cjs', ...args], {
    cwd: folder,
    env: { ...sealedEnv(folder), TMPDIR: folder },
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${args.join(' ')} exited with ${status}: ${stderr}`);
  const usage = JSON.parse(readFileSync(join(folder, 'usage.json'), 'utf8'));
  return {
    seconds,
    cpu: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}

const median = (runs, key) =>
  runs.map((run) => run[key]).toSorted((a, b) => a - b)[runs.length >> 1];

/** `parts` links to one file make a bill that many times as large, in parts as AWS delivers it. */
function compare({ kind, rows, source, units }, parts, runs) {
  const bill = mkdtempSync(join(folder, 'bill-'));
  for (let part = 0; part < parts; part++)
    linkSync(source, join(bill, `cur-0000${part}${extname(source)}`));
  const size = ((statSync(source).size * parts) / 1e6).toFixed(0);
  const name = `${(rows * parts) / 1e6} million rows of ${kind} (${size} MB in ${parts === 1 ? 'one file' : `${parts} files`})`;
  const command = [BIN, '--from', bill, '-month', '2024-08'];

  // The first run warms the file cache, and proves the sum.
  measure([...command, '-output', 'json']);
  const { accounts } = JSON.parse(readFileSync(join(folder, 'output-2024-08.json'), 'utf8'));
  const total = accounts.reduce((sum, account) => sum.plus(account.total), Big(0));
  target(
    `${name}: total ${total.toFixed()}`,
    'exact',
    total.times(1e10).eq(String(units * BigInt(parts))),
  );

  const [bare, ours] = [[], []];
  for (let run = 0; run < runs; run++) {
    bare.push(measure([BARE, join(bill, `*${extname(source)}`)]));
    ours.push(measure(command));
  }
  rmSync(bill, { recursive: true });
  const ratio = (key) => median(ours, key) / median(bare, key);
  target(
    `${name}: ${median(ours, 'seconds').toFixed(2)} s, ${ratio('seconds').toFixed(2)} times the bare query's ` +
      `${median(bare, 'seconds').toFixed(2)} s (CPU time: ${ratio('cpu').toFixed(2)} times)`,
    'at most 1.5',
    ratio('seconds') <= 1.5,
  );
  const peak = Math.max(...ours.map(({ megabytes }) => megabytes));
  target(`${name}: ${peak.toFixed(0)} MB of memory at most`, 'under 1,000', peak < 1000);
}

for (const kind of ['CSV', 'Parquet']) {
  const rows = Number(flags[`${kind.toLowerCase()}-rows`]);
  if (rows === 0) continue;
  const source = join(folder, `cur.${kind.toLowerCase()}`);
  const bill = { kind, rows, source, units: await writeBill(source, rows) };
  compare(bill, 1, Number(flags.runs));
  compare(bill, 10, Math.min(Number(flags.runs), 3));
  rmSync(source);
}
