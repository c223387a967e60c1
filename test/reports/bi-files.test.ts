import { readdirSync, readFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, onTestFinished, test } from 'vitest';
import { exampleWorkspace } from '../docs/pages.js';
import { awsError, costExplorer } from '../support/servers/cost-explorer.js';
import { workspace } from '../support/workspace.js';
import { detailedBill, FROM_FILES, monthly } from './bill.js';

const TIDY_HEADER =
  'Date,Team,Cloud Provider,Account ID,Account Name,Service,Category,Charge Category,Cost,Currency,Cost Type,Status';
const pick = (rows, ...columns) => rows.map((row) => columns.map((name) => row[name]).join(' '));
const billed = (lines, config = '') =>
  workspace({ 'bill.csv': detailedBill(lines), 'accounts.yaml': FROM_FILES + config });

describe('tidy and arrow', () => {
  test('have a row per account, service and charge, unrounded, and months stack', async () => {
    const space = billed([
      { amount: '0.00000012', name: '=cmd()', resource: 'a' },
      { amount: '1.1', name: '=cmd()', resource: 'b' },
      { amount: '-0.5', name: '=cmd()', charge: 'Credit' },
      { month: '2024-07', amount: '7', currency: 'EUR' },
    ]);
    await space.run('-month 2024-07..2024-08 -output tidy --history 0');
    expect(space.read('tidy-2024-08.csv')).toBe(
      `${TIDY_HEADER}\n` +
        "2024-08-01,Unassigned,Amazon,012345678901,'=cmd(),AWS Lambda,Credits,Credit,-0.5,USD,UnblendedCost,settled\n" +
        "2024-08-01,Unassigned,Amazon,012345678901,'=cmd(),AWS Lambda,Compute,Usage,1.10000012,USD,UnblendedCost,settled\n",
    );
    expect(space.read('tidy-2024-07.csv')).toBe(
      `${TIDY_HEADER}\n2024-07-01,Unassigned,Amazon,012345678901,,AWS Lambda,Compute,Usage,7,EUR,UnblendedCost,settled\n`,
    );
  });

  test('field report: each column has one type, ids are text, and an unknown cost is empty', async () => {
    const server = await costExplorer({ records: [] });
    onTestFinished(server.close);
    server.intercept = () => awsError('AccessDeniedException', 'no');
    const config = `configuration:
  aws:
  manual:
    - { provider: Azure, account: 3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03, amount: "-1234.567891", currency: USD, team: B }
    - { provider: Idle, account: "007", amount: "1", currency: USD, team: C, to: 2023-01 }
cloud_providers: { Amazon: { A: [{ accountid: "012345678901" }] } }
`;
    const space = workspace({ 'accounts.yaml': config }, server.env);
    expect((await space.run('-month 2024-08 -output tidy,arrow --allow-partial')).code).toBe(3);

    const ids = ['012345678901', '3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03', '007'];
    const tidy = space.csv('tidy-2024-08.csv');
    expect(pick(tidy, 'Account ID')).toEqual(ids);
    expect(pick(tidy, 'Cost')).toEqual(['', '-1234.567891', '0']);

    const table = tableFromIPC(readFileSync(space.path('output-2024-08.arrow')));
    const types = { Date: 'Date32<DAY>', Cost: 'Decimal[38e+18]' };
    expect(table.schema.fields.map(({ name, type }) => `${name} ${type}`)).toEqual(
      TIDY_HEADER.split(',').map((name) => `${name} ${types[name] ?? 'Utf8'}`),
    );
    expect([...table.getChild('Account ID')]).toEqual(ids);
    expect([...table.getChild('Cost')].map((cost) => cost && String(cost))).toEqual([
      null,
      '-1234567891000000000000',
      '0',
    ]);
    expect(table.getChild('Date').get(0)).toBe(Date.UTC(2024, 7, 1));
  });

  test('a month with no rows keeps its columns', async () => {
    const config = 'configuration:\n  aws:\n';
    const server = await costExplorer({ records: [] });
    onTestFinished(server.close);
    const space = workspace({ 'accounts.yaml': config }, server.env);
    const { stderr } = await space.run('-month 2024-08 -output tidy,arrow,tableau,html');
    expect(stderr).not.toContain('error:');
    expect(space.read('tidy-2024-08.csv')).toBe(`${TIDY_HEADER}\n`);
    const table = tableFromIPC(readFileSync(space.path('output-2024-08.arrow')));
    expect([table.numRows, table.numCols]).toEqual([0, 12]);
    expect(space.read('output-2024-08.html')).toContain('Nothing billed');
  });
});

describe('tableau', () => {
  test('top has the ten dearest services of each currency, before credits, by resource', async () => {
    const space = billed([
      ...Array.from({ length: 12 }, (_, n) => ({
        service: `S${n + 1}`,
        amount: n + 1,
        resource: 'r',
      })),
      { service: 'S1', amount: '100', resource: 'big' },
      { service: 'S1', amount: '-100', charge: 'Credit' },
      { service: 'Small', amount: '0.5', currency: 'EUR', account: '222222222222' },
    ]);
    await space.run('-month 2024-08 -output tableau');
    expect(
      pick(space.csv('top-2024-08.csv'), 'Currency', 'Rank', 'Service', 'Resource', 'Cost'),
    ).toEqual([
      'EUR 1 Small  0.5',
      'USD 1 S1 big 100',
      'USD 1 S1 r 1',
      ...[12, 11, 10, 9, 8, 7, 6, 5, 4].map((n, index) => `USD ${index + 2} S${n} r ${n}`),
    ]);
  });

  test('top names the operations and usage types of an AWS report', async () => {
    const space = exampleWorkspace();
    await space.run('-month 2024-08 -output tableau');
    const line = space
      .csv('examples/bills/aws-cur.csv')
      .findLast((row) => row.line_item_resource_id === 'checkout-api');
    expect(space.csv('top-2024-08.csv')[0]).toMatchObject({
      Team: 'Payments',
      Resource: 'checkout-api',
      Operation: line.line_item_operation,
      'Usage Type': line.line_item_usage_type,
      Cost: line.line_item_unblended_cost,
    });
  });

  const RESOURCES = [
    ...monthly(['90', '110', '133'], { resource: 'at-the-limit' }),
    ...monthly(['90', '110', '133.01'], { resource: 'just-over' }),
    ...monthly([null, '2', '10'], { resource: 'young' }),
    ...monthly([null, null, '500'], { resource: 'new' }),
    ...monthly(['50', '50', null], { resource: 'gone' }),
    ...monthly(['1', '1', '900'], { charge: 'Tax' }),
  ];
  const RISK = ['Resource', 'Cost', 'Mean', 'Ratio', 'Months'];

  test('risks has what costs more than 1.33 times its mean, largest ratio first', async () => {
    const space = billed(RESOURCES);
    await space.run('-month 2024-08 -output tableau');
    expect(pick(space.csv('risks-2024-08.csv'), ...RISK)).toEqual([
      'young 10 2.000000 5.0000 1',
      'just-over 133.01 100.000000 1.3301 2',
    ]);
  });

  test('report.risk_ratio moves the limit', async () => {
    const space = billed(RESOURCES, '  report: { risk_ratio: 2 }\n');
    await space.run('-month 2024-08 -output tableau');
    expect(pick(space.csv('risks-2024-08.csv'), 'Resource')).toEqual(['young']);
  });

  test('earlier months that only history still has are compared by service', async () => {
    const space = billed(monthly(['100', '100', null], { resource: 'a' }));
    await space.run('-month 2024-07');
    space.write(
      'bill.csv',
      detailedBill([
        { amount: '150', resource: 'a' },
        { amount: '50', resource: 'b' },
      ]),
    );
    expect((await space.run('-month 2024-08 -output tableau')).code).toBe(0);
    expect(pick(space.csv('risks-2024-08.csv'), ...RISK)).toEqual([' 200 100.000000 2.0000 2']);
  });

  test('an account counted from Cost Explorer goes by service, whatever the files say', async () => {
    const records = monthly(['100', '300'], { account: '012345678901', service: 'AWS Lambda' });
    const server = await costExplorer({ records });
    onTestFinished(server.close);
    const space = billed(monthly(['100', '300'], { resource: 'displaced' }), '  aws:\n');
    await space.run('-month 2024-08 -output tableau', { env: server.env });
    expect(pick(space.csv('top-2024-08.csv'), 'Service', 'Resource', 'Cost')).toEqual([
      'AWS Lambda  300',
    ]);
    expect(pick(space.csv('risks-2024-08.csv'), ...RISK)).toEqual([' 300 100.000000 3.0000 1']);
    expect(server.requests).toHaveLength(3);
  });
});

test('a plain CSV run loads none of the reports', async () => {
  const REPORTS =
    /node_modules\/vega|\/sinks\/(html|charts|query|tidy|arrow|tableau)|\/pipeline\/(query|read-detail)|\/(postprocess|model)\/query|split-lines/;
  const loaded = async (args) => {
    const space = exampleWorkspace();
    const { code } = await space.spawn(args, { env: { NODE_V8_COVERAGE: space.path('v8') } });
    expect(code).toBe(0);
    const files = readdirSync(space.path('v8'))
      .flatMap((name) => space.json(`v8/${name}`).result.map(({ url }) => url))
      .filter((url) => url.startsWith('file:'));
    // A chunk of the command names each module that it holds.
    return files.flatMap((url) =>
      url.includes('/dist/command/')
        ? (readFileSync(new URL(url), 'utf8').match(/(?<=^\/\/ ?(?:#region )?dist)\/.*\.js$/gm) ??
          [])
        : url,
    );
  };
  const plain = await loaded('-month 2024-08');
  expect(plain.some((url) => url.endsWith('/sinks/csv.js'))).toBe(true);
  expect(plain.filter((url) => REPORTS.test(url))).toEqual([]);
  const tableau = (await loaded('-month 2024-08 -output tableau')).filter((url) =>
    REPORTS.test(url),
  );
  expect(tableau.map((url) => url.split('/').at(-1)).sort()).toEqual([
    'read-detail.js',
    'split-lines.js',
    'tableau.js',
  ]);
});
