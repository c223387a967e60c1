// The whole process against a local Cost Explorer that takes 100 ms a request.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import '../test/support/loopback-guard.cjs';
import { sealedEnv } from '../test/support/sealed-env.js';
import { costExplorerAnswer } from '../test/support/servers/cost-explorer.js';
import { serve } from '../test/support/servers/serve.js';
import { target } from './target.js';

const BIN = fileURLToPath(new URL('../dist/command/bin.cjs', import.meta.url));
const LATENCY_MS = 100;
const SERVICES = [
  'AmazonEC2',
  'EC2 - Other',
  'AmazonS3',
  'AmazonRDS',
  'AWS Lambda',
  'AmazonCloudWatch',
  'Amazon Route 53',
  'AWS Data Transfer',
  'Amazon Athena',
  'Amazon SageMaker',
];
const folder = mkdtempSync(join(tmpdir(), 'spendsheet-bench-'));

async function elapsedMs(args, env) {
  const started = performance.now();
  const [code] = await once(
    spawn(process.execPath, args, { cwd: folder, env, stdio: 'ignore' }),
    'exit',
  );
  if (code !== 0) throw new Error(`${args.join(' ')} exited with ${code}`);
  return performance.now() - started;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function pull(accounts) {
  const records = Array.from({ length: accounts }, (_, index) => {
    const base = { month: '2024-08', account: String(1e11 + index), name: `account-${index}` };
    return [
      ...SERVICES.map((service, position) => ({
        ...base,
        service,
        amount: `${index + position}.1234567891`,
      })),
      { ...base, service: 'AmazonEC2', type: 'Credit', amount: '-1.5' },
      { ...base, service: 'Tax', type: 'Tax', amount: '2.25' },
    ];
  }).flat();
  // Replies are worked out once, so that the stand-in's own work is not on the clock.
  const [answer, replies] = [costExplorerAnswer({ records }), new Map()];
  const remembered = (request) =>
    replies.get(request.body) ?? replies.set(request.body, answer(request)).get(request.body);
  const server = await serve(remembered, { latencyMs: LATENCY_MS });
  const times = [];
  for (let run = 0; run <= 5; run++) {
    rmSync(join(folder, '.spendsheet'), { recursive: true, force: true });
    server.requests.length = 0;
    times.push(
      await elapsedMs([BIN, '-month', '2024-08', '--history', '0'], {
        ...sealedEnv(folder),
        AWS_ENDPOINT_URL: server.url,
      }),
    );
  }
  await server.close();
  const rows =
    readFileSync(join(folder, 'output-2024-08.csv'), 'utf8').trim().split('\n').length - 1;
  if (rows !== accounts) throw new Error(`${rows} rows for ${accounts} accounts`);
  return { ms: median(times.slice(1)), requests: server.requests.length };
}

writeFileSync(join(folder, 'accounts.yaml'), 'configuration:\n  aws:\n');
const [small, large] = [await pull(200), await pull(2000)];
const speedUp = (400 * LATENCY_MS) / small.ms;
target(`200 accounts: ${small.requests} requests`, 'at most 8', small.requests <= 8);
target(
  `200 accounts: ${small.ms.toFixed(0)} ms, ${speedUp.toFixed(1)} times faster than 400 requests in a row`,
  'at least 30',
  speedUp >= 30,
);
target(
  `2,000 accounts: ${large.requests} requests, ${(large.ms / small.ms).toFixed(1)} times as long as 200`,
  'at most 10',
  large.ms <= small.ms * 10,
);

writeFileSync(join(folder, 'empty.cjs'), '');
const [bare, help] = [[], []];
for (let run = 0; run < 21; run++) {
  // The bare start goes without the guard, whose cost therefore counts against -help.
  bare.push(await elapsedMs(['empty.cjs'], {}));
  help.push(await elapsedMs([BIN, '-help'], sealedEnv(folder)));
}
const ratio = median(help) / median(bare);
target(
  `-help: ${ratio.toFixed(2)} times a bare node start of ${median(bare).toFixed(0)} ms`,
  'at most 2',
  ratio <= 2,
);
rmSync(folder, { recursive: true });
