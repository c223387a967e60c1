import { describe, expect, onTestFinished, test } from 'vitest';
import { checkSource, cloudRun, CSV, testFaults } from '../support/cloud-run.js';
import { azure, AZURE_TOKEN, azureError, BILLING_ACCOUNT } from '../support/servers/azure.js';
import { serve } from '../support/servers/serve.js';

const PROD = 'aaaaaaaa-1111-2222-3333-444444444444';
const TEST = 'bbbbbbbb-1111-2222-3333-444444444444';
const GROUP = '/providers/Microsoft.Management/managementGroups/root';
const RATE_LIMIT = 'x-ms-ratelimit-microsoft.costmanagement';

const august = (account, service, amount, more = {}) => ({
  month: '2024-08',
  account,
  service,
  amount,
  ...more,
});
const RECORDS = [
  august(PROD, 'Virtual Machines', '400.25', { name: 'prod', amortized: '520.25' }),
  august(PROD, 'Storage', '50', { name: 'prod', day: 31 }),
  august(TEST, 'Azure Cosmos DB', '30', { name: 'test' }),
  august(TEST, 'Bandwidth', '1.5E-8', { name: 'test' }),
  august('', 'Virtual Machines', '1200', { type: 'Purchase', amortized: '0' }),
];
const start = (data = {}, settings = {}, rest = {}) =>
  cloudRun(azure({ records: RECORDS, ...data }), settings, rest);

describe('a month from Azure', () => {
  test('has a row per subscription, and one for charges with none', async () => {
    const september = { ...RECORDS[0], month: '2024-09' };
    const { server, run, cells } = await start({ records: [...RECORDS, september] });
    const { code, stderr, waits } = await run();

    expect({ code, waits }).toEqual({ code: 0, waits: [] });
    expect(
      cells(
        'Cloud Provider',
        'Payer ID',
        'Account Name',
        'Account ID',
        'TOTAL',
        'Compute',
        'Storage',
        'Databases',
      ),
    ).toEqual([
      ['Azure', '70001234', '(no account)', '', '1200.00', '1200.00', '0.00', '0.00'],
      ['Azure', '70001234', 'prod', PROD, '450.25', '400.25', '50.00', '0.00'],
      ['Azure', '70001234', 'test', TEST, '30.00', '0.00', '0.00', '30.00'],
    ]);
    expect(stderr).toContain('azure ties to its own total of 1,680.25 USD');
    expect(server.requests).toHaveLength(4);
  });

  test('amortized cost moves a reservation to the usage that it covered', async () => {
    const { run, cells } = await start();
    await run('-costtype AmortizedCost');
    expect(cells('Account ID', 'TOTAL')).toContainEqual([PROD, '570.25']);
  });

  test('amounts keep digits that a double would lose', async () => {
    const { run, space } = await start({
      records: [august(PROD, 'Storage', '98765432109876.545001')],
    });
    await run();
    expect(space.json('output-2024-08.json').accounts[0].total).toBe('98765432109876.545001');
  });

  test('a refund goes to Credits and leaves its service gross', async () => {
    const refund = august(PROD, 'Virtual Machines', '-100', { type: 'Refund', name: 'prod' });
    const { run, cells } = await start({ records: [...RECORDS, refund] });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL', 'Compute', 'Credits')[1]).toEqual(['350.25', '400.25', '-100.00']);
  });

  test('null, empty and all-zero subscriptions are one row, and a blank service is kept', async () => {
    const records = [null, '', '00000000-0000-0000-0000-000000000000'].map((id) =>
      august(id, '', '2'),
    );
    const { run, cells } = await start({ records });
    await run();
    expect(cells('Account Name', 'TOTAL', 'Other')).toEqual([['(no account)', '6.00', '6.00']]);
  });

  test('an agreement that knows only PreTaxCost, and no charge type, still works', async () => {
    const { run, cells } = await start({ costName: 'PreTaxCost', lacks: ['ChargeType'] });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL').flat()).toEqual(['1200.00', '450.25', '30.00']);
  });

  test('an agreement that cannot group by service is read by meter category', async () => {
    const refund = august(PROD, 'Storage', '-5', { type: 'Refund' });
    const { run, cells } = await start({ lacks: ['ServiceName'], records: [...RECORDS, refund] });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL', 'Storage', 'Credits')[1]).toEqual(['445.25', '50.00', '-5.00']);
  });

  test('columns are found by name, in any order or case', async () => {
    const { server, run, cells } = await start();
    const columns = ['currency', 'servicename', 'CostUSD', 'totalCost', 'SUBSCRIPTIONID'].map(
      (name) => ({ name }),
    );
    const rows = [['EUR', 'Storage', 11, 10, PROD]];
    server.intercept = (_, index) => index === 0 && { body: { properties: { columns, rows } } };
    server.data.records = [august(PROD, 'Storage', '10', { currency: 'EUR' })];
    expect((await run()).code).toBe(0);
    expect(cells('Account ID', 'Storage', 'Currency')).toEqual([[PROD, '10.00', 'EUR']]);
  });

  test('a 204 is an empty month', async () => {
    const { run, findings } = await start({ records: [], noContent: true });
    expect((await run()).code).toBe(0);
    expect(findings().map(({ code }) => code)).toEqual(['empty-month']);
  });

  test.each([
    ['2024-08-20T10:00:00Z', 'provisional'],
    ['2024-09-05T23:00:00Z', 'provisional'],
    ['2024-09-06T00:00:00Z', 'settled'],
  ])('at %s it is %s, and no day in the future is asked for', async (now, status) => {
    const { run, cells } = await start({ today: now.slice(0, 10) });
    expect((await run('', { now })).code).toBe(0);
    expect(cells('Status')[0]).toEqual([status]);
  });

  test('check makes one query', async () => {
    const { server, space } = await start();
    expect(await checkSource(space)).toBe('the billing account has 1,680.25 USD for 2024-08');
    expect(server.requests).toHaveLength(1);
  });
});

describe('scopes', () => {
  test('nested scopes are counted once, from the widest', async () => {
    const scope = [
      `/subscriptions/${PROD}`,
      GROUP,
      `${BILLING_ACCOUNT}/billingProfiles/AB-12`,
      BILLING_ACCOUNT,
      PROD,
    ];
    const { server, run, cells } = await start({}, { scope });
    expect((await run()).code).toBe(0);
    expect(cells('Payer ID', 'TOTAL')).toEqual([
      ['70001234', '1200.00'],
      ['70001234', '450.25'],
      ['70001234', '30.00'],
    ]);
    expect(server.requests.some(({ url }) => url.pathname.includes('billingProfiles'))).toBe(false);
  });

  test('a subscription is counted from its own scope, as its management group lacks purchases', async () => {
    const records = [
      august(PROD, 'Storage', '1000'),
      august(PROD, 'SaaS', '9', { type: 'Purchase' }),
    ];
    const { run, cells } = await start({ records }, { scope: [GROUP, PROD] });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL')).toEqual([['1009.00']]);
  });

  test('a management group says what it leaves out', async () => {
    const { run, findings } = await start({}, { scope: GROUP });
    await run();
    expect(findings()).toMatchObject([{ code: 'usage-only', severity: 'note' }]);
  });

  test.each(['', '/subscriptions/'])('%sID may be written without hyphens', async (prefix) => {
    const { run, cells } = await start({}, { scope: prefix + PROD.replaceAll('-', '') });
    expect((await run()).code).toBe(0);
    expect(cells('Account ID', 'TOTAL')).toEqual([[PROD, '450.25']]);
  });

  test('two billing profiles each keep their charges with no subscription', async () => {
    const account = '/providers/Microsoft.Billing/billingAccounts/1a2b:3c4d_2019-05-31';
    const records = ['P1', 'P2'].map((profile) =>
      august('', 'Virtual Machines', '10', { profile }),
    );
    const { run, cells } = await start(
      { records },
      { scope: ['P1', 'P2'].map((id) => `${account}/billingProfiles/${id}`) },
    );
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL')).toEqual([['20.00']]);
  });

  test('field report: each row says its subscription and its currency', async () => {
    const records = [
      august(PROD, 'Storage', '0.80', { name: 'prod' }),
      august(TEST, 'Storage', '0.80', { name: 'test', currency: 'EUR' }),
    ];
    const { run, cells } = await start({ records }, { scope: [PROD, TEST] });
    const { stderr } = await run();
    expect(
      cells('Cloud Provider', 'Account ID', 'Account Name', 'Date', 'TOTAL', 'Currency'),
    ).toEqual([
      ['Azure', PROD, 'prod', '2024-08', '0.80', 'USD'],
      ['Azure', TEST, 'test', '2024-08', '0.80', 'EUR'],
    ]);
    expect(stderr).not.toContain('1.60');
  });

  test('field report: a subscription that is denied fails the run, or is empty and flagged', async () => {
    const records = [august(PROD, 'Storage', '10'), august(TEST, 'Storage', '5')];
    const { space, run, cells } = await start(
      { records, denied: [`/subscriptions/${TEST}`] },
      { scope: [PROD, TEST] },
    );
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain(`azure (${TEST})`);
    expect(stderr).toContain(`grant the role Cost Management Reader on /subscriptions/${TEST}`);
    expect(space.exists(CSV)).toBe(false);

    expect((await run('--allow-partial')).code).toBe(3);
    expect(cells('Account ID', 'TOTAL', 'Flag')).toEqual([
      [PROD, '10.00', ''],
      [TEST, '', 'failed'],
    ]);
  });

  test.each([
    `/subscriptions/${PROD}/resourceGroups/web`,
    '/subscriptions/..',
    '/subscriptions/a?b',
  ])('%s is refused with its line', async (scope) => {
    const { run } = await start({}, { scope });
    const { code, stderr } = await run();
    expect(code).toBe(2);
    expect(stderr).toContain('accounts.yaml:3: configuration.azure.scope is');
  });
});

describe('paging and quota', () => {
  const thousandAndOne = Array.from({ length: 1001 }, (_, index) =>
    august(PROD, `Service ${index}`, '1.00'),
  );

  test('field report: the row after the first 1,000 counts, and a failed second page fails', async () => {
    const { server, run, cells } = await start({ records: thousandAndOne });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL')).toEqual([['1001.00']]);
    expect(server.requests[1].body).toBe(server.requests[0].body);

    server.intercept = ({ url }) =>
      url.searchParams.has('$skiptoken') && azureError(500, 'Error', 'Oops');
    expect((await run()).code).toBe(1);
  });

  test('a next link to another origin is not followed', async () => {
    const elsewhere = await serve(() => ({ body: {} }));
    onTestFinished(elsewhere.close);
    const { server, run } = await start();
    server.intercept = () => ({
      body: { properties: { columns: [], rows: [], nextLink: elsewhere.url } },
    });
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain('the token was not sent there');
    expect(elsewhere.requests).toEqual([]);
  });

  test.each([
    [
      { [`${RATE_LIMIT}-entity-retry-after`]: '30', [`${RATE_LIMIT}-qpu-retry-after`]: '4' },
      30_000,
    ],
    [{}, 20_000],
  ])('field report: a 429 with %j is waited out', async (headers, wait) => {
    const { server, run } = await start();
    server.intercept = (_, index) =>
      index === 0 && azureError(429, '429', 'Too many requests.', headers);
    const { code, waits } = await run();
    expect(code).toBe(0);
    expect(waits).toHaveLength(1);
    expect(waits[0] - wait).toSatisfy((jitter) => jitter >= 0 && jitter <= 250);
    expect(server.requests.map((request) => request.headers.clienttype)).toEqual(
      Array(5).fill('spendsheet'),
    );
  });

  test('the run pauses when Azure says that the quota is spent', async () => {
    const headers = {
      [`${RATE_LIMIT}-qpu-remaining`]: 'QueriesPerHour:590,QueriesPerMin:50,QueriesPer10Sec:0',
    };
    const { run } = await start({ headers });
    expect((await run()).waits).toEqual([10_000, 10_000, 10_000]);
  });
});

describe('history', () => {
  const records = ['2024-05', '2024-06', '2024-07', '2024-08'].map((month) =>
    august(PROD, 'Storage', '100', { month }),
  );

  test('takes two queries a month, once', async () => {
    const { server, run, cells } = await start({ records });
    await run('--history 3');
    expect(cells('Previous')).toEqual([['100.00']]);
    expect(server.requests).toHaveLength(4 + 3 * 2);
    await run('--history 3');
    expect(server.requests).toHaveLength(4 + 3 * 2 + 4);
  });

  test('a subscription that has vanished keeps its name', async () => {
    const gone = august(TEST, 'Storage', '900', { month: '2024-07', name: 'retired' });
    const { run, cells } = await start({ records: [...records, gone] });
    await run('--history 1');
    expect(cells('Account Name', 'Flag')[1]).toEqual(['retired', 'missing']);
  });

  test('months that Azure no longer has are a note', async () => {
    const { run, findings } = await start({ records });
    expect((await run('--history 6', { now: '2025-06-15T00:00:00Z' })).code).toBe(0);
    expect(findings().find(({ code }) => code === 'history-unavailable').message).toContain(
      '2024-02, 2024-03 and 2024-04',
    );
  });

  test('leaves the last of the hourly quota alone', async () => {
    const headers = {
      [`${RATE_LIMIT}-qpu-remaining`]: 'QueriesPerHour:20,QueriesPerMin:50,QueriesPer10Sec:9',
    };
    const { server, run } = await start({ records, headers });
    expect((await run('--history 3')).code).toBe(0);
    expect(server.requests).toHaveLength(4);
  });
});

describe('faults', () => {
  testFaults({ start: () => start({ pageSize: 2 }), secrets: [AZURE_TOKEN] });

  test('compression is not asked for, since the SDK would wait on a compressed reply that breaks off', async () => {
    const { server, run } = await start();
    await run();
    expect(server.requests[0].headers).not.toHaveProperty('accept-encoding');
  });

  test.each([
    [401, 'ExpiredAuthenticationToken', 'Expired.', 'az account get-access-token'],
    [401, 'Unauthorized', 'No.', 'grant the role EnrollmentReader'],
    [403, 'AccountCostDisabled', 'No.', '"AO view charges"'],
    [400, 'BadRequest', 'The offer MS-AZR-0036P is not supported.', 'no figures for this offer'],
  ])('%i %s names the remedy', async (status, name, message, remedy) => {
    const { server, run } = await start();
    server.intercept = () => azureError(status, name, message);
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain(remedy);
    expect(server.requests).toHaveLength(1);
  });
});
