import { expect, onTestFinished, test, vi } from 'vitest';
import { athena as provider } from '../../src/providers/athena/index.ts';
import { createContext } from '../../src/runtime/create-context.ts';
import { sealedEnv } from '../support/sealed-env.js';
import { athena } from '../support/servers/athena.js';
import { awsError } from '../support/servers/cost-explorer.js';
import { workspace } from '../support/workspace.js';
import {
  ACCOUNT,
  COMMITMENT_TOTALS,
  COMMITMENTS,
  csv,
  curDays,
  exported,
  focus,
  type Line,
} from './bills.ts';

const snakeCase = (name: string) =>
  name
    .replace(/([A-Z])/g, '_$1')
    .replace('/_', '_')
    .replace('/', '_')
    .toLowerCase();

/** A table as AWS defines it: doubles, timestamps and snake case. */
async function start({
  lines = COMMITMENTS as Line[],
  more = `strftime(bill_billing_period_start_date, '%Y-%m') AS billing_period`,
  spell = snakeCase,
  settings = '',
  ...data
} = {}) {
  const space = workspace({
    'cur.csv': csv(lines),
    'accounts.yaml': `configuration:\n  athena: { database: billing, table: 'my "cur"', ${settings} }\n`,
  });
  const typeOf = (name: string) =>
    /Cost$|Amount$|Commitment|Fee/.test(name)
      ? 'DOUBLE'
      : /Start/.test(name)
        ? 'TIMESTAMP'
        : 'VARCHAR';
  const columns = [...new Set(lines.flatMap(Object.keys))].map(
    (name) => `"${name}"::${typeOf(name)} AS ${spell(name)}`,
  );
  const setup = `CREATE TABLE billing."my ""cur""" AS SELECT *, ${more} FROM (SELECT ${columns.join()} FROM read_csv('${space.path('cur.csv')}', all_varchar = true))`;
  const server = await athena({
    setup,
    partitions: ['billing_period', 'year', 'month'],
    pageSize: 3,
    ...data,
  });
  onTestFinished(server.close);
  return {
    server,
    space,
    run: (args = '', options = {}) => exported(space, args, { env: server.env, ...options }),
  };
}

test.each(Object.entries(COMMITMENT_TOTALS))(
  '%s is the same as from the file, in one query',
  async (type, total) => {
    const { server, run } = await start();
    const pushed = await run(`-costtype ${type}`);
    expect(pushed).toMatchObject({ code: 0, totals: { [ACCOUNT]: total } });
    expect(pushed.rows).toEqual((await run(`-costtype ${type} --from cur.csv`)).rows);
    expect(pushed.stderr).toContain('scanned 1.25 GB');
    expect(server.queries).toHaveLength(1);
  },
);

test('only sums come back, from the partitions of the months needed', async () => {
  const lines = ['2024-05', '2024-07', '2024-08'].flatMap((month) =>
    curDays(1, 31, { 'lineItem/UnblendedCost': '0.1' }, month),
  );
  const more = `year(bill_billing_period_start_date)::VARCHAR AS year, month(bill_billing_period_start_date)::VARCHAR AS month`;
  const { server, run } = await start({ lines, more });
  const { totals, rows } = await run('--history 1');
  expect([totals, rows[0]?.Previous]).toEqual([{ [ACCOUNT]: '3.1' }, '3.10']);
  expect(server.queries[0].rows).toHaveLength(3);
  expect(server.queries[0].sql).toContain(`"month" IN ('08', '8')`);
  expect((await run('-month 2024-06')).stderr).toContain('has no charges for 2024-06');
});

test('a FOCUS table with no partitions', async () => {
  const lines = [focus('12.5'), focus('99', { BillingPeriodStart: '2023-01-01T00:00:00Z' })];
  const { server, run } = await start({
    lines,
    more: '1 AS other',
    spell: (name) => name.toLowerCase(),
  });
  expect((await run()).totals).toEqual({ [ACCOUNT]: '12.5' });
  expect(server.queries[0].rows).toHaveLength(2);
});

test('detail and the check of access', async () => {
  const more = `MAP {'user_team': 'data'} AS resource_tags, MAP {'product_name': 'Compute Cloud'} AS product`;
  const { server, space } = await start({ lines: curDays(30, 31), more });
  for (const [name, value] of Object.entries({ ...sealedEnv(space.home), ...server.env }))
    if (name.startsWith('AWS')) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const [source] = provider.sources([{ database: 'billing', table: 'my "cur"' }], {} as never);
  const context = createContext({ sleep: async () => {} });
  expect(await source!.check!(context)).toContain('a table of AWS Cost and Usage Report');
  const { lines, lacking } = await source!.details!(
    {
      months: ['2024-08' as never],
      costType: 'UnblendedCost',
      fields: ['day', 'tags', 'resource'],
    },
    context,
  );
  expect(lines.map(({ day, service, tags }) => [day, service, tags?.get('team')])).toEqual([
    ['2024-08-30', 'Compute Cloud', 'data'],
    ['2024-08-31', 'Compute Cloud', 'data'],
  ]);
  expect(lacking).toEqual(['resource']);
});

test('a lost reply or throttling starts no second query, but a passing failure does', async () => {
  const { server, run } = await start({
    hasOutputLocation: false,
    settings: 'workgroup: finance, output_location: "s3://results/"',
  });
  server.intercept = (_: unknown, index: number) =>
    [undefined, 'lose', awsError('TooManyRequestsException', 'Rate exceeded')][index];
  expect((await run()).code).toBe(0);
  expect(server.queries).toMatchObject([{ workgroup: 'finance' }]);
  server.data.failures = [
    { State: 'FAILED', StateChangeReason: 'INTERNAL_ERROR', AthenaError: { Retryable: true } },
  ];
  expect([(await run()).code, server.queries.length]).toEqual([0, 3]);
});

test('failures name their cause', async () => {
  const { server, space, run } = await start({
    failures: [{ State: 'FAILED', StateChangeReason: 'PERMISSION_DENIED: s3://cur' }],
  });
  expect(await run()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the query failed (PERMISSION_DENIED: s3://cur)'),
  });
  server.data.hasOutputLocation = false;
  expect((await run()).stderr).toContain('needs output_location');
  space.write('accounts.yaml', 'configuration:\n  athena: { database: billing, table: other }\n');
  expect((await run()).stderr).toContain('Check database, table and region');
});

test('a query is stopped on Ctrl-C, and when it never ends', async () => {
  const { server, run } = await start({ polls: Infinity });
  const stop = new AbortController();
  server.intercept = (_: unknown, index: number) => void (index === 3 && stop.abort());
  expect((await run('', { signal: stop.signal })).code).toBe(130);
  expect((await run()).stderr).toContain('had not ended after 30 minutes');
  expect(server.queries).toMatchObject([
    { status: { State: 'CANCELLED' } },
    { status: { State: 'CANCELLED' } },
  ]);
}, 30_000);

test('of an export that keeps its versions, only the newest counts', async () => {
  const version = (name: string, folder: string, last: number) =>
    curDays(1, last, {
      file: `s3://b/${name}/data/BILLING_PERIOD=2024-08/${folder}/a-00001.parquet`,
    });
  const { run } = await start({
    lines: [
      ...version('a', '2024-08-20T03:00:00.000Z-ff', 19),
      ...version('a', '2024-09-03T03:00:00.000Z-0a', 31),
      ...version('another-payer', '20240902T030000Z', 1),
    ],
    more: `'2024-08' AS billing_period, file AS "$path"`,
  });
  const { totals, finding } = await run();
  expect(totals).toEqual({ [ACCOUNT]: '320' });
  expect(finding('file-superseded')?.message).toContain('1 older version');
});

test('a table that withholds its paths is still read', async () => {
  const { run } = await start({
    lines: curDays(1, 31, { file: 's3://b/a.parquet' }),
    more: `'2024-08' AS billing_period, file AS "$path"`,
    failures: [{ State: 'FAILED', StateChangeReason: "Column '$path' cannot be resolved" }],
  });
  expect((await run()).totals).toEqual({ [ACCOUNT]: '310' });
});
