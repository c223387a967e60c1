import { describe, expect, test } from 'vitest';
import { AWS_ONLY, awsWorkspace, S3, spend, upToAugust } from '../support/aws-bill.js';
import { focusCsv } from '../support/focus-bill.js';
import { awsError } from '../support/servers/cost-explorer.js';
import { workspace } from '../support/workspace.js';

const CSV = 'output-2024-08.csv';
const JSON_FILE = 'output-2024-08.json';
const ARGS = '-month 2024-08 --history 0 -output csv,json';
const [A, B, C] = ['111111111111', '222222222222', '333333333333'];
const august = (account, amount, more?) => spend('2024-08', account, amount, more);
const codes = (space) => space.json(JSON_FILE).findings.map(({ code }) => code);
const teams = (own) =>
  `cloud_providers:\n  Amazon:\n${Object.entries(own)
    .map(([team, id]) => `    ${team}: [{ accountid: ${id} }]\n`)
    .join('')}`;

describe('which accounts get rows', () => {
  const records = [august(A, 10), august(B, '20.505', { name: 'stray' })];

  test('an unlisted account is named with its amount, and a listed idle one gets zeros', async () => {
    const { space } = await awsWorkspace(
      { records },
      AWS_ONLY + teams({ b: '1111-1111-1111', Z: C }),
    );
    const { code } = await space.run(ARGS);
    expect(code).toBe(0);
    expect(space.csv(CSV)).toMatchObject([
      { Team: 'Z', 'Account ID': C, TOTAL: '0.00', Compute: '0.00' },
      { Team: 'b', 'Account ID': '1111-1111-1111', TOTAL: '10.00' },
    ]);
    expect(space.read('report-2024-08.txt')).toMatch(/Amazon +222222222222 +stray +20\.51/);
    expect(space.json(JSON_FILE).reconciliation).toMatchObject([
      { controlTotal: '30.505', rows: '10', leftOut: '20.505', state: 'tied' },
    ]);
    expect(codes(space).sort()).toEqual(['accounts-left-out', 'no-spend']);
  });

  test('unlisted: include gives it a row under Unassigned', async () => {
    const { space } = await awsWorkspace(
      { records },
      `${AWS_ONLY}  report: { unlisted: include }\n${teams({ Ops: A })}`,
    );
    await space.run(ARGS);
    expect(space.csv(CSV)).toMatchObject([{ Team: 'Ops' }, { Team: 'Unassigned', TOTAL: '20.51' }]);
  });

  test('an account under the wrong cloud is shown under the right one; one with no source is unknown', async () => {
    const config = `${AWS_ONLY}cloud_providers:\n  GCP:\n    Ops: [{ accountid: ${A} }, { accountid: project }]\n`;
    const { space } = await awsWorkspace({ records: [august(A, 10)] }, config);
    await space.run(ARGS);
    expect(space.csv(CSV)).toMatchObject([
      { 'Cloud Provider': 'Amazon', TOTAL: '10.00' },
      { 'Cloud Provider': 'GCP', TOTAL: '', Compute: '', Flag: 'missing' },
    ]);
    expect(codes(space).sort()).toEqual(['no-source', 'wrong-cloud']);
  });

  test('a cloud whose export is missing for the month is unknown, and not zero', async () => {
    const space = workspace({
      'bill.csv': focusCsv([
        { account: A, amount: '1', month: '2024-07' },
        { account: B, amount: '2' },
        { provider: 'Google Cloud', account: 'project', amount: '3', month: '2024-07' },
      ]),
    });
    await space.run('--from bill.csv');
    expect(space.csv(CSV)).toMatchObject([
      { 'Account ID': A, TOTAL: '0.00', Flag: 'missing' },
      { 'Account ID': B, TOTAL: '2.00' },
      { 'Account ID': 'project', TOTAL: '', Previous: '3.00', Flag: 'missing' },
    ]);
  });

  test('field report: every row says whose it is, and for which month', async () => {
    const ids = [
      '3F2A9C1E7B444D0A9E516C8D2B7A1F03',
      '/subscriptions/b81d5e60-2c39-47f8-a6d4-90e3f1c5a728',
    ];
    const space = workspace({
      'bill.csv': focusCsv(
        ids.map((account, index) => ({
          provider: 'Microsoft',
          account,
          name: `sub-${index}`,
          amount: '0.80',
        })),
      ),
    });
    await space.run('--from bill.csv');
    const same = { 'Cloud Provider': 'Azure', Date: '2024-08', TOTAL: '0.80' };
    expect(space.csv(CSV)).toMatchObject([
      { ...same, 'Account ID': '3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03', 'Account Name': 'sub-0' },
      { ...same, 'Account ID': 'b81d5e60-2c39-47f8-a6d4-90e3f1c5a728', 'Account Name': 'sub-1' },
    ]);
  });
});

describe('categories', () => {
  test('field report: tax has its column and is in the total', async () => {
    const { space } = await awsWorkspace({
      records: [august(A, '400.00'), august(A, '100.00', { service: 'Tax', type: 'Tax' })],
    });
    await space.run(ARGS);
    expect(space.csv(CSV)).toMatchObject([{ Compute: '400.00', Tax: '100.00', TOTAL: '500.00' }]);
  });

  test("field report: the month's last day is counted", async () => {
    const records = Array.from({ length: 30 }, (_, day) =>
      spend('2023-11', A, '1.00', { day: day + 1 }),
    );
    const { space, server } = await awsWorkspace({ records: [...records, spend('2023-12', A, 5)] });
    await space.run('-month 2023-11 --history 0');
    expect(server.queries().map(({ TimePeriod }) => TimePeriod.End)).toEqual(
      Array(3).fill('2023-12-01'),
    );
    expect(space.csv('output-2023-11.csv')).toMatchObject([{ TOTAL: '30.00' }]);
  });

  test("the user's rules come first, a new name follows Tax, and an unknown service is named", async () => {
    const services = {
      [S3]: 1,
      'AWS Lambda': 2,
      'Amazon Bedrock': 4,
      'AWS Support (Business)': 8,
      'Widget Cloud': 16,
      'Amazon Cognito': 32,
    };
    const records = Object.entries(services).map(([service, amount]) =>
      august(A, amount, { service }),
    );
    const rules = `  report:\n    categories: { Serverless: '*lambda', analytics: [${S3}], Unused: Nothing }\n`;
    const { space } = await awsWorkspace({ records }, AWS_ONLY + rules);
    await space.run(ARGS);
    expect(space.read(CSV)).toContain(',Credits,Tax,Serverless,Unused,Currency,');
    expect(space.csv(CSV)).toMatchObject([
      {
        Storage: '0.00',
        Analytics: '1.00',
        Serverless: '2.00',
        'AI and Machine Learning': '4.00',
        Support: '8.00',
        Other: '16.00',
        Security: '32.00',
      },
    ]);
    expect(space.json(JSON_FILE).findings).toMatchObject([
      {
        code: 'uncategorized-service',
        amount: '16',
        message: expect.stringContaining('"Widget Cloud"'),
      },
    ]);
  });
});

describe('several sources', () => {
  const config = `${AWS_ONLY}  files: { path: bill.csv }\n`;
  const bill = focusCsv([
    { account: A, amount: '90' },
    { account: B, amount: '7' },
  ]);

  test("an account is counted from the cloud's own API, and a source that disagrees is a finding", async () => {
    const { space } = await awsWorkspace({ records: [august(A, 100)] }, config);
    space.write('bill.csv', bill);
    expect((await space.run(ARGS)).code).toBe(0);
    const { accounts, reconciliation, findings } = space.json(JSON_FILE);
    expect(accounts).toMatchObject([
      { id: A, total: '100', source: 'aws' },
      { id: B, total: '7' },
    ]);
    expect(reconciliation).toMatchObject([
      { state: 'tied' },
      { state: 'no total of its own', controlTotal: null, rows: '7', countedElsewhere: '90' },
    ]);
    expect(findings).toMatchObject([
      { code: 'sources-disagree', severity: 'warning', account: A, amount: '10' },
    ]);
  });

  test('field report: a source that is denied fails the run; with --allow-partial its account is empty', async () => {
    const { space, server } = await awsWorkspace(
      { records: [] },
      config + teams({ One: A, Two: B }),
    );
    space.write('bill.csv', focusCsv([{ account: A, amount: '10.00' }]));
    server.intercept = () => awsError('AccessDeniedException', 'not authorized');

    const refused = await space.run(ARGS);
    expect(refused.code).toBe(1);
    expect(refused.stderr).toMatch(
      /aws: access denied.*Grant ce:GetCostAndUsage[^]*--allow-partial/,
    );
    expect(space.exists(CSV)).toBe(false);

    expect((await space.run(`${ARGS} --allow-partial`)).code).toBe(3);
    expect(space.csv(CSV)).toMatchObject([
      { 'Account ID': A, TOTAL: '10.00', Flag: '' },
      { 'Account ID': B, TOTAL: '', Compute: '', Flag: 'failed', Status: 'provisional' },
    ]);
    expect(space.json(JSON_FILE).accounts[1].total).toBeNull();
  });

  test('a failed source shows in the sheet even when nobody knows its accounts', async () => {
    const { space, server } = await awsWorkspace({ records: [] }, config);
    space.write('bill.csv', bill);
    server.intercept = () => awsError('AccessDeniedException', 'not authorized');
    await space.run(`${ARGS} --allow-partial`);
    expect(space.csv(CSV)[0]).toMatchObject({
      'Account Name': '(accounts of aws)',
      TOTAL: '',
      Flag: 'failed',
    });
  });
});

describe('fixed costs', () => {
  test('run from their first month to their last, and get a row though unlisted', async () => {
    const space = workspace({
      'accounts.yaml': `configuration:
  manual:
    - { provider: Macs, account: farm, amount: '1200', currency: USD, category: Compute, from: 2024-07, to: 2024-07, team: CI }
    - { provider: Macs, account: farm, amount: '0.5', currency: USD, from: 2024-06 }
cloud_providers: {}
`,
    });
    expect((await space.run('-month 2024-05..2024-08')).code).toBe(0);
    const rows = ['05', '06', '07', '08'].flatMap((month) => space.csv(`output-2024-${month}.csv`));
    expect(rows.map(({ Team, TOTAL, Compute }) => [Team, TOTAL, Compute])).toEqual([
      ['CI', '0.00', '0.00'],
      ['CI', '0.50', '0.00'],
      ['CI', '1200.50', '1200.00'],
      ['CI', '0.50', '0.00'],
    ]);
  });

  test('a category that is no column is not filed under Other in silence', async () => {
    const space = workspace({
      'accounts.yaml':
        'configuration:\n  manual: { provider: Macs, account: farm, amount: 1, currency: USD, category: Compyte }\n',
    });
    await space.run(ARGS);
    expect(codes(space)).toEqual(['uncategorized-service']);
  });
});

describe('currencies', () => {
  const costs = (report = '') => ({
    'accounts.yaml': `configuration:
  manual:
    - { provider: V, account: a, amount: 100, currency: USD }
    - { provider: V, account: b, amount: 100, currency: EUR }
    - { provider: V, account: c, amount: 1000.5, currency: JPY }
  report: { ${report} }
`,
  });

  test('field report: each row keeps its own, and there is no joint total', async () => {
    const space = workspace(costs());
    const { stderr } = await space.run(ARGS);
    expect(space.csv(CSV).map((row) => `${row.TOTAL} ${row.Currency}`)).toEqual([
      '100.00 USD',
      '100.00 EUR',
      '1001 JPY',
    ]);
    expect(stderr).toContain('100.00 EUR and 1,001 JPY and 100.00 USD in 3 rows');
  });

  test('report.currency converts the exact amount, and shows the rates', async () => {
    const space = workspace(
      costs('currency: USD, rates: { eur: { 2024-08: 1.10 }, JPY: { 2024-08: 0.07 } }'),
    );
    await space.run(ARGS);
    expect(space.csv(CSV).map((row) => `${row.TOTAL} ${row.Currency}`)).toEqual([
      '100.00 USD',
      '110.00 USD',
      '70.04 USD',
    ]);
    expect(space.json(JSON_FILE).accounts[2].total).toBe('70.035');
    expect(space.read('report-2024-08.txt')).toMatch(/Rates used[^]*2024-08 +EUR +USD +1\.1\n/);
  });

  test('a missing rate names the currency and the month', async () => {
    const space = workspace(
      costs('currency: USD, rates: { EUR: { 2024-07: 1.10 }, JPY: { 2024-08: 0.07 } }'),
    );
    const { code, stderr } = await space.run(ARGS);
    expect(stderr).toContain('there is no rate for EUR in 2024-08');
    expect({ code, written: space.exists(CSV) }).toEqual({ code: 2, written: false });
  });

  test('a moving rate alone is no anomaly', async () => {
    const rates =
      'currency: USD, rates: { EUR: { 2024-05: 1, 2024-06: 1, 2024-07: 1, 2024-08: 2 } }';
    const { space } = await awsWorkspace(
      { records: upToAugust(A, [5000, 5000, 5000, 5000]), currency: 'EUR' },
      `${AWS_ONLY}  report: { ${rates} }\n`,
    );
    await space.run('-month 2024-08');
    expect(space.csv(CSV)).toMatchObject([
      { TOTAL: '10000.00', Previous: '5000.00', Expected: '10000.00', Flag: '' },
    ]);
  });
});

describe('shared cost', () => {
  test.each([
    ['proportional', ['33.34', '66.67']],
    ['{ One: 60, Two: 40 }', ['60.01', '40.00']],
  ])('split: %s, to the cent', async (split, [one, two]) => {
    const config = `${AWS_ONLY}  report:\n    shared: [{ account: ${C}, split: ${split} }]\n${teams({ One: A, Two: B, Shared: C })}`;
    const { space } = await awsWorkspace(
      { records: [august(A, 1000), august(B, 2000), august(C, '100.01')] },
      config,
    );
    const { stderr } = await space.run(ARGS);
    expect(space.json(JSON_FILE).teams).toMatchObject([
      { team: 'One', direct: '1000', shared: String(+one), total: `10${+one}` },
      { team: 'Two', direct: '2000', shared: String(+two), total: `20${+two}` },
    ]);
    for (const text of [stderr, space.read('report-2024-08.txt')])
      expect(text).toMatch(new RegExp(`One +1,000.00 +${one} `));
    expect(space.csv(CSV).map((row) => row.TOTAL)).toEqual(['1000.00', '100.01', '2000.00']);
  });
});
