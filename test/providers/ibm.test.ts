import { describe, expect, test } from 'vitest';
import { checkSource, cloudRun, testFaults } from '../support/cloud-run.js';
import { ENTERPRISE, ibm, IBM_KEY, ibmError } from '../support/servers/ibm.js';

const [ROOTED, WEB, LAB] = ['a1', 'a2', 'a3'].map((start) => start.padEnd(32, '0'));
const GROUPS = {
  engineering: { name: 'Engineering' },
  research: { name: 'Research', parent: 'engineering' },
};

const august = (account, service, amount, more = {}) => ({
  month: '2024-08',
  account,
  service,
  amount,
  ...more,
});
const RECORDS = [
  august(ROOTED, 'cloud-object-storage', '10.5', { name: 'shared' }),
  august(WEB, 'is.instance', '4273.715969839175', { name: 'web', group: 'engineering' }),
  august(WEB, 'databases-for-redis', '20', { name: 'web', group: 'engineering' }),
  august(LAB, 'sysdig-monitor', '7', { name: 'lab', group: 'research' }),
];
const start = (data = {}, settings = {}, rest = {}) =>
  cloudRun(ibm({ records: RECORDS, groups: GROUPS, ...data }), settings, rest);
const isData = ({ url }) => url.pathname !== '/identity/token';

describe('an enterprise', () => {
  test('has a row per account at any depth, with no group counted as well', async () => {
    const { server, run, cells } = await start();
    const { code, stderr } = await run();
    expect(code).toBe(0);
    expect(
      cells(
        'Cloud Provider',
        'Payer ID',
        'Cost Center',
        'Account Name',
        'TOTAL',
        'Compute',
        'Storage',
        'Databases',
        'Management and Governance',
      ),
    ).toEqual([
      ['IBM', 'unit-1', '', 'shared', '10.50', '0.00', '10.50', '0.00', '0.00'],
      ['IBM', 'unit-1', 'Engineering', 'web', '4293.72', '4273.72', '0.00', '20.00', '0.00'],
      ['IBM', 'unit-1', 'Research', 'lab', '7.00', '0.00', '0.00', '0.00', '7.00'],
    ]);
    expect(stderr).toContain('ibmcloud ties to its own total of 4,311.22 USD');
    // The token, the root, and the children of the root and of two groups.
    expect(server.requests).toHaveLength(5);
  });

  test('accounts past the first page count, and billing units are summed', async () => {
    const many = Array.from({ length: 250 }, (_, index) =>
      august(`b${index}`, 'kms', '1', { group: 'research' }),
    );
    const { run, cells } = await start({ records: [...many, { ...many[0], unit: 'unit-2' }] });
    const { stderr } = await run();
    expect(stderr).toContain('ties to its own total of 251.00 USD');
    expect(cells('Payer ID', 'TOTAL')[0]).toEqual(['unit-1; unit-2', '2.00']);
  });

  test("costpuller's account_id is an account group, and its cost_center warns of strays", async () => {
    const settings = {
      enterprise_id: undefined,
      account_id: 'engineering',
      cost_center: 'Engineering',
    };
    const listed = { cloud_providers: { IBM: { Science: [{ accountid: LAB }] } } };
    const { run, cells, findings } = await start({}, settings, listed);
    const { stderr } = await run();
    expect(cells('Team', 'TOTAL')).toEqual([['Science', '7.00']]);
    expect(stderr).toContain('ties to its own total of 4,300.72 USD');
    expect(findings().find(({ code }) => code === 'unlisted-in-cost-center').message).toContain(
      WEB,
    );
  });

  test("an account comes to IBM's total for it, even when its services do not", async () => {
    const { run, cells, findings } = await start({
      records: [RECORDS[0], august(ROOTED, undefined, '4')],
    });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL', 'Storage', 'Other')).toEqual([['14.50', '10.50', '4.00']]);
    expect(findings()).toMatchObject([{ code: 'not-itemised', severity: 'warning' }]);
  });

  test("costpuller's layout files services by name and drops no money", async () => {
    const { run, cells } = await start();
    await run('--layout costpuller');
    expect(cells('Account Name', 'Notifications', 'Other', 'Storage', 'VPC Endpoint')).toEqual([
      ['shared', '0.000000', '0.000000', '10.500000', '0.000000'],
      ['web', '0.000000', '20.000000', '0.000000', '4273.715970'],
      ['lab', '7.000000', '0.000000', '0.000000', '0.000000'],
    ]);
  });

  test.each([
    ['2024-09-20T23:00:00Z', false, 'provisional'],
    ['2024-09-21T00:00:00Z', false, 'settled'],
    ['2024-09-21T00:00:00Z', true, 'provisional'],
  ])('at %s, with pending %s, it is %s', async (now, pending, status) => {
    const { run, cells } = await start({ records: [{ ...RECORDS[0], pending }] });
    await run('', { now });
    expect(cells('Status')).toEqual([[status]]);
  });

  test('history shares the token, and a month that IBM refuses is a note', async () => {
    const records = [RECORDS[0], { ...RECORDS[0], month: '2024-07', amount: '9' }];
    const { server, run, cells, findings } = await start({ records });
    server.intercept = ({ url }) =>
      url.searchParams.get('month') === '2024-06' && ibmError(404, 'No report.');
    expect((await run('--history 6')).code).toBe(0);
    expect(cells('Previous')).toEqual([['9.00']]);
    expect(findings().map(({ code }) => code)).toContain('history-unavailable');
    expect(server.requests).toHaveLength(6);
  });

  test('check asks for the root only', async () => {
    const { server, space } = await start();
    expect(await checkSource(space)).toBe('the enterprise has 4,311.22 USD for 2024-08');
    expect(server.requests).toHaveLength(2);
  });
});

describe('a stand-alone account', () => {
  const alone = { enterprise_id: undefined, standalone_account_id: `a/${WEB}` };

  test.each([
    ['its summary', {}, 2],
    ['its usage, if the summary has no services', { account_resources: undefined }, 3],
    ['its usage, if the summary has an empty list of them', { account_resources: [] }, 3],
  ])('is read from %s', async (_, summary, requests) => {
    const { server, run, cells } = await start({ summary }, alone);
    const { stderr } = await run();
    expect(cells('Account ID', 'TOTAL', 'Compute')).toEqual([[WEB, '4293.72', '4273.72']]);
    expect(stderr).toContain('ties to its own total of 4,293.72 USD');
    expect(server.requests).toHaveLength(requests);
  });

  test.each([
    ['leaves out', []],
    ['holds', [august(WEB, undefined, '200')]],
  ])('support and promotions count once when the total %s support', async (_, more) => {
    const summary = {
      support: [{ type: 'STANDARD', cost: 200 }],
      offers: [{ credits: { used: 50 } }],
    };
    const { run, cells } = await start({ summary, records: [...RECORDS, ...more] }, alone);
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL', 'Support', 'Credits')).toEqual([['4443.72', '200.00', '-50.00']]);
  });

  test('services that fall short of the total do not tie out', async () => {
    const { run } = await start({ records: [...RECORDS, august(WEB, undefined, '4')] }, alone);
    expect((await run()).code).toBe(3);
  });

  test.each([
    ['USD', {}, 'settled'],
    ['EUR', {}, 'provisional'],
    ['USD', { subscription: { subscriptions: [{}] } }, 'provisional'],
  ])('on the 4th, in %s with %j, it is %s', async (currency, summary, status) => {
    const { run, cells } = await start({ summary, records: [{ ...RECORDS[1], currency }] }, alone);
    await run('', { now: '2024-09-04T00:00:00Z' });
    expect(cells('Currency', 'Status')).toEqual([[currency, status]]);
  });
});

describe('faults', () => {
  testFaults({ start: () => start({ pageSize: 1 }), isData, secrets: [IBM_KEY, 'fake-iam-token'] });

  test('a token that expires midway is renewed', async () => {
    const { server, run } = await start();
    server.intercept = (_, index) => index === 3 && server.expireTokens();
    expect((await run()).stderr).toContain('ties to its own total of 4,311.22 USD');
    expect(server.requests.filter((request) => !isData(request))).toHaveLength(2);
  });

  test('a token is not used beyond its stated life', async () => {
    const { server, run } = await start({ expiresIn: 0, records: [RECORDS[0]] });
    await run();
    expect(server.requests.filter(isData).map(({ headers }) => headers.authorization)).toEqual([
      'Bearer fake-iam-token-2',
      'Bearer fake-iam-token-3',
    ]);
  });

  test.each([
    [
      { api_key: 'a-deleted-key' },
      {},
      1,
      'BXNIM0415E: Provided API key could not be found). Check api_key',
    ],
    [{}, { denied: ['research'] }, 1, 'Usage Report Viewer'],
    [
      { enterprise_id: undefined, account_id: ENTERPRISE },
      {},
      1,
      'account_id takes an account group',
    ],
    [
      { enterprise_id: undefined, standalone_account_id: WEB },
      { denied: [WEB] },
      1,
      'billing.usage-report.read',
    ],
    [{ account_id: 'engineering' }, {}, 2, 'needs exactly one of enterprise_id'],
  ])('%j with %j names the remedy', async (settings, data, exit, remedy) => {
    const { run } = await start(data, settings);
    const { code, stderr } = await run();
    expect(code).toBe(exit);
    expect(stderr).toContain(remedy);
  });
});
