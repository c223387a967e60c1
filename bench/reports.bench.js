// The reports for 2,000 accounts, beside the plain CSV of the same bill.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { detailedBill, monthly } from '../test/reports/bill.js';
import { sealedEnv } from '../test/support/sealed-env.js';
import { target } from './target.js';

const BIN = fileURLToPath(new URL('../dist/command/bin.cjs', import.meta.url));
const [ACCOUNTS, MONTHS, ROUNDS] = [2000, 7, 3];
const CATEGORIES = ['Compute', 'Storage', 'Databases', 'Networking', 'Analytics'];
const RUNS = {
  csv: '-output csv',
  html: '-output html',
  tableau: '-output tableau',
  query: 'query --group-by tag:app,account',
};
const folder = mkdtempSync(join(tmpdir(), 'spendsheet-bench-'));

const lines = Array.from({ length: ACCOUNTS }, (_, n) =>
  CATEGORIES.flatMap((category, kind) =>
    monthly(
      Array.from({ length: MONTHS }, (_, month) => `${((n * 37 + kind * 101) % 900) + month}.125`),
      {
        account: String(100_000_000_000 + n),
        name: `app-${n}`,
        service: `${category} ${n % 8}`,
        category,
        resource: `resource-${n}-${kind}`,
        tags: { env: n % 5 ? 'prod' : 'dev', app: `app-${n % 40}` },
      },
    ),
  ),
).flat();
writeFileSync(join(folder, 'bill.csv'), detailedBill(lines));

function elapsedMs(args) {
  const started = performance.now();
  const { status } = spawnSync(process.execPath, [BIN, ...args.split(' '), '--from', 'bill.csv'], {
    cwd: folder,
    env: sealedEnv(folder),
    stdio: 'ignore',
  });
  if (status !== 0) throw new Error(`${args} exited with ${status}`);
  return performance.now() - started;
}

try {
  const rounds = Array.from({ length: ROUNDS }, () => Object.values(RUNS).map(elapsedMs));
  const [csv, ...others] = Object.keys(RUNS).map((name, index) => ({
    name,
    ms: Math.min(...rounds.map((round) => round[index])),
  }));
  console.log(
    `${ACCOUNTS} accounts, ${lines.length} lines: csv in ${csv.ms.toFixed(0)} ms, best of ${ROUNDS}`,
  );
  for (const { name, ms } of others)
    target(
      `${name} takes ${(ms / csv.ms).toFixed(2)} times the CSV`,
      '2.5 at most',
      ms <= csv.ms * 2.5,
    );
  const megabytes = statSync(join(folder, 'output-2024-08.html')).size / 1e6;
  target(`the page is ${megabytes.toFixed(1)} MB`, '5 at most, to go by mail', megabytes <= 5);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
