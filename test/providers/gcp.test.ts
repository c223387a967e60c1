import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { checkSource, cloudRun, testFaults } from '../support/cloud-run.js';
import {
  bigquery,
  bigqueryError,
  BILLING_ACCOUNT,
  GOOGLE_TOKEN,
} from '../support/servers/bigquery.js';

// These cover the protocol. The SQL itself is executed in test/extended/bigquery-sql.test.ts.

const august = (account, service, amount, more = {}) => ({
  month: '2024-08',
  account,
  service,
  amount,
  ...more,
});
const RECORDS = [
  august('acme-prod', 'Compute Engine', '100', { name: 'Prod', credits: ['-20', '-5'] }),
  august('acme-prod', 'Compute Engine', '7.5', { name: 'Prod', type: 'tax' }),
  august('acme-data', 'BigQuery', '40.123456', { name: 'Data' }),
  august(null, 'Support', '29'),
  august(null, null, '-0.003456', { type: 'rounding_error' }),
];
const TIES = 'gcp ties to its own total of 151.62 USD';
const start = (data = {}, settings = {}) =>
  cloudRun(bigquery({ records: RECORDS, ...data }), settings);

describe('a month from BigQuery', () => {
  test('has a row per project and one for the rest, from one capped query', async () => {
    const { server, run, cells } = await start();
    const { code, stderr } = await run();
    expect(code).toBe(0);
    expect(
      cells(
        'Payer ID',
        'Account Name',
        'TOTAL',
        'Compute',
        'Analytics',
        'Support',
        'Credits',
        'Tax',
      ),
    ).toEqual([
      [BILLING_ACCOUNT, '(no account)', '29.00', '0.00', '0.00', '29.00', '0.00', '0.00'],
      [BILLING_ACCOUNT, 'Data', '40.12', '0.00', '40.12', '0.00', '0.00', '0.00'],
      [BILLING_ACCOUNT, 'Prod', '82.50', '100.00', '0.00', '0.00', '-25.00', '7.50'],
    ]);
    expect(stderr).toContain(TIES);
    expect(stderr).toContain('BigQuery scanned 1.00 GiB');
    expect(server.requests.map(({ url }) => url.pathname)).toEqual([
      '/bigquery/v2/projects/acme-billing/queries',
    ]);
    expect(JSON.parse(server.requests[0].body).maximumBytesBilled).toBe('107374182400');
  });

  test('a slow query in another location is polled and paged there', async () => {
    const { server, run } = await start(
      { location: 'EU', polls: 3, pageSize: 2 },
      { location: 'EU', project: 'payer' },
    );
    const { stderr, waits } = await run();
    expect(stderr).toContain(TIES);
    expect(waits).toEqual([1000, 1000, 1000]);
    expect(JSON.parse(server.requests[0].body).location).toBe('EU');
    expect(server.requests.every(({ url }) => url.pathname.includes('/projects/payer/'))).toBe(
      true,
    );
  });

  test('past the deadline the job is cancelled', async () => {
    const { server, run } = await start({ polls: Infinity }, { deadline_seconds: 5 });
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain('did not finish within 5 s');
    expect([...server.jobs.values()]).toMatchObject([{ cancelled: true }]);
  });

  test('history comes from the same query, without the months before and at the start of the export', async () => {
    const records = ['2024-06', '2024-07', '2024-08'].map((month) => ({ ...RECORDS[2], month }));
    const { server, run, cells, findings } = await start({ records, days: { '2024-06': 9 } });
    expect((await run('--history 3')).code).toBe(0);
    expect(cells('Previous')).toEqual([['40.12']]);
    expect(findings().find(({ code }) => code === 'history-unavailable').message).toContain(
      '2024-05 and 2024-06,',
    );
    expect(server.requests).toHaveLength(1);
  });

  test('a month with days missing is a warning', async () => {
    const { run } = await start({ days: { '2024-08': 12 } });
    const { code, stderr } = await run('--strict');
    expect(code).toBe(3);
    expect(stderr).toContain('usage on 12 of the 31 days');
  });

  test.each([
    ['2024-09-10T00:00:00Z', 'provisional'],
    ['2024-09-11T00:00:00Z', 'settled'],
  ])('at %s it is %s', async (now, status) => {
    const { run, cells } = await start();
    await run('', { now });
    expect(cells('Status')[0]).toEqual([status]);
  });

  test('a view that may be queried but not described is read as a standard export', async () => {
    const { run } = await start({ table: 'example.com:finance.reports.spend-view' });
    expect((await run()).stderr).toContain(TIES);
  });

  test('a project id may have two hyphens in a row', async () => {
    const { run } = await start({ table: 'acme--4711.billing.spend' }, { project: 'payer--1' });
    expect((await run()).stderr).toContain(TIES);
  });

  test('check is a dry run, and fails where the query would', async () => {
    const { server, space } = await start();
    expect(await checkSource(space)).toMatch(/would scan 1.00 GiB$/);
    expect(server.jobs.size).toBe(0);
    server.data.bytes = 2 ** 40;
    await expect(checkSource(space)).rejects.toThrow('over the cap of 100.00 GiB');
  });
});

describe('signing in', () => {
  test('a key file gets a token with the BigQuery scope, and another when it expires', async () => {
    const { server, space, run } = await start(
      { tokens: ['fake-token-2'] },
      { access_token: undefined, credentials: 'key.json' },
    );
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const key = {
      type: 'service_account',
      client_email: 'reader@acme-billing.iam.gserviceaccount.com',
      private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
      token_uri: `${server.url}/token`,
    };
    space.write('key.json', JSON.stringify(key));
    const scopes = [];
    server.intercept = ({ url, body }) => {
      if (url.pathname !== '/token') return undefined;
      const claims = new URLSearchParams(body).get('assertion').split('.')[1];
      scopes.push(JSON.parse(Buffer.from(claims, 'base64url').toString()).scope);
      return { body: { access_token: `fake-token-${scopes.length}`, expires_in: 3600 } };
    };
    expect((await run()).stderr).toContain(TIES);
    expect(scopes).toEqual(Array(2).fill('https://www.googleapis.com/auth/bigquery'));
  });

  test('BIGQUERY_EMULATOR_HOST does not divert the token', async () => {
    const { server, run } = await start();
    const { stderr } = await run('', { env: { BIGQUERY_EMULATOR_HOST: `${server.url}/emulator` } });
    expect(stderr).toContain(TIES);
  });
});

describe('faults', () => {
  testFaults({ start: () => start({ pageSize: 2 }), secrets: [GOOGLE_TOKEN] });

  test.each([
    ['an answer that was lost', 'lose'],
    ['a 403 for the rate limit', bigqueryError(403, 'rateLimitExceeded', 'Exceeded rate limits.')],
  ])('after %s the query is charged once', async (_, fault) => {
    const { server, run } = await start();
    server.intercept = (_, index) => index === 0 && fault;
    expect((await run()).stderr).toContain(TIES);
    expect(server.jobs.size).toBe(1);
  });

  test('a job that failed inside BigQuery is started again', async () => {
    const { server, run } = await start({ polls: 1 });
    server.intercept = (_, index) =>
      index === 1 && bigqueryError(400, 'jobBackendError', 'Retry the job.');
    expect((await run()).stderr).toContain(TIES);
    expect(server.jobs.size).toBe(2);
  });

  test.each([
    ['jobBackendError', TIES],
    ['accessDenied', 'Grant roles/bigquery.jobUser'],
    ['notFound', "that location is its dataset's"],
  ])('%s behind HTTP 200 is treated as the error that it is', async (reason, outcome) => {
    const { server, run } = await start();
    const body = {
      jobReference: { jobId: 'j' },
      jobComplete: true,
      errors: [{ reason, message: 'No.' }],
    };
    server.intercept = ({ url }, index) => (index === 0 || url.pathname.endsWith('/j')) && { body };
    expect((await run()).stderr).toContain(outcome);
  });

  test.each([
    [
      'a page without its schema',
      { rows: [{ f: [] }] },
      'did not give the whole answer (2 of 6 rows)',
    ],
    ['a page token that repeats', { pageToken: '2' }, 'keeps sending further pages'],
  ])('%s fails the run', async (_, body, message) => {
    const { server, run } = await start({ pageSize: 2 });
    server.intercept = (_, index) => index > 0 && { body: { jobComplete: true, ...body } };
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain(message);
  });

  test.each([
    [{ access_token: 'an-expired-token' }, 'gcloud auth print-access-token'],
    [
      { table: 'acme-billing.billing.gcp_billing_export_v1_typo' },
      'roles/bigquery.jobUser on the project acme-billing and roles/bigquery.dataViewer',
    ],
    [{ location: 'EU' }, "that location is its dataset's"],
    [
      { maximum_bytes_billed: '500 MB' },
      'bytes billed: 524288000. 1073741824 or higher required). Nothing was charged',
    ],
  ])('%j names the remedy', async (settings, remedy) => {
    const { code, stderr } = await (await start({}, settings)).run();
    expect(code).toBe(1);
    expect(stderr).toContain(remedy);
  });

  test.each(
    [
      'p.d.t` WHERE false --',
      'p.d.t; DROP TABLE x',
      'p.d.t*',
      'd.t',
      'p.d.t\nx',
      ['p.d.t', 'p:d.t'],
    ].map((table) => [table]),
  )('the table %j is refused before any request', async (table) => {
    const { server, run } = await start({}, { table });
    expect((await run()).code).toBe(2);
    expect(server.requests).toEqual([]);
  });
});
