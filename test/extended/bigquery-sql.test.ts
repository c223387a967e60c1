import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cloudRun } from '../support/cloud-run.js';
import { startGoogleSql } from '../support/google-sql.js';
import { bigquery, BILLING_ACCOUNT, TABLE } from '../support/servers/bigquery.js';
import { SHARED } from '../support/workspace.js';

const SCHEMAS = JSON.parse(
  readFileSync(join(SHARED, 'recordings/google/bigquery-billing-export-schema.json'), 'utf8'),
);
const PARTITION = { name: '_PARTITIONTIME', type: 'TIMESTAMP' };

let engine;
beforeAll(async () => {
  engine = await startGoogleSql();
});
afterAll(() => engine?.stop());

function start(
  rows,
  { table = TABLE, fields = SCHEMAS.standard.schema.fields, settings = {} } = {},
) {
  const execute = (sql, params) => engine.execute({ table, fields, rows }, sql, params);
  return cloudRun(bigquery({ table, fields, execute }), settings);
}

const usage = (project, cost, more = {}) => ({
  billing_account_id: BILLING_ACCOUNT,
  invoice: { month: '202408' },
  project: project && { id: project, name: project.toUpperCase() },
  service: { description: 'Compute Engine' },
  usage_start_time: '2024-08-15T12:00:00Z',
  cost_type: 'regular',
  currency: 'USD',
  cost,
  ...more,
});
const credits = (...amounts) => ({ credits: amounts.map((amount) => ({ amount })) });
const exactTotals = (space) => space.json('output-2024-08.json').accounts.map(({ total }) => total);

describe.each([
  ['standard', TABLE],
  ['detailed', TABLE.replace('export_v1', 'export_resource_v1')],
])('the %s export', (kind, table) => {
  const from = (rows) => start(rows, { table, fields: SCHEMAS[kind].schema.fields });

  test('field report: a cost with two credits is counted once', async () => {
    const labels = [{ key: 'a' }, { key: 'b' }];
    const { run, cells } = await from([usage('prod', 100, { ...credits(-20, -5), labels })]);
    expect((await run()).stderr).toContain('gcp ties to its own total of 75.00 USD');
    expect(cells('TOTAL', 'Compute', 'Credits')).toEqual([['75.00', '100.00', '-25.00']]);
  });

  test('tax, adjustments, rounding and charges with no project are all on the invoice', async () => {
    const { run, cells } = await from([
      usage('prod', 50),
      usage('prod', 10, { cost_type: 'tax' }),
      usage('prod', -4, { cost_type: 'adjustment', usage_start_time: '2024-03-01T12:00:00Z' }),
      usage(null, 29, { service: { description: 'Support' } }),
      usage(null, -0.01, { cost_type: 'rounding_error', service: null, usage_start_time: null }),
    ]);
    expect((await run()).stderr).toContain('ties to its own total of 84.99 USD');
    expect(cells('Account Name', 'TOTAL', 'Compute', 'Support', 'Other', 'Tax')).toEqual([
      ['(no account)', '28.99', '0.00', '29.00', '-0.01', '0.00'],
      ['PROD', '56.00', '46.00', '0.00', '0.00', '10.00'],
    ]);
  });
});

test('field report: usage on 1 August that is invoiced in July is in July only', async () => {
  const late = usage('prod', 7, {
    invoice: { month: '202407' },
    usage_start_time: '2024-08-01T12:00:00Z',
  });
  const { space, run, cells } = await start([late, usage('prod', 1)]);
  await run();
  expect(cells('TOTAL')).toEqual([['1.00']]);
  expect(space.read('report-2024-08.txt')).toContain('goes by invoice month');
  await space.run('-month 2024-07 --history 0');
  expect(space.csv('output-2024-07.csv')).toMatchObject([{ TOTAL: '7.00' }]);
});

test('sums are exact, with and without credits', async () => {
  const tenths = Array.from({ length: 1000 }, () => usage('a', 0.1));
  const { space, run } = await start([
    ...tenths,
    usage('b', 10.123456, credits(-1, -0.000001)),
    usage('b', 0.0004),
  ]);
  await run();
  expect(exactTotals(space)).toEqual(['100', '9.123855']);
});

test('a renamed project is one row under its latest name, and currencies stay apart', async () => {
  const { run, cells } = await start([
    usage('prod', 1, {
      project: { id: 'prod', name: 'Zeta' },
      usage_start_time: '2024-08-02T12:00:00Z',
    }),
    usage('prod', 2, { project: { id: 'prod', name: 'Alpha' } }),
    usage('tokyo', 500, { currency: 'JPY' }),
  ]);
  expect((await run()).code).toBe(0);
  expect(cells('Account Name', 'TOTAL', 'Currency')).toEqual([
    ['Alpha', '3.00', 'USD'],
    ['TOKYO', '500', 'JPY'],
  ]);
});

test('days are counted in Pacific time, so a whole month has no gap and a part has', async () => {
  const days = Array.from({ length: 31 }, (_, day) =>
    usage('prod', 1, { usage_start_time: new Date(Date.UTC(2024, 7, day + 2, 6)).toISOString() }),
  );
  expect((await (await start(days)).run('--strict')).code).toBe(0);
  expect((await (await start(days.slice(10))).run()).stderr).toContain(
    'usage on 21 of the 31 days',
  );
});

test('skip_old_partitions keeps late corrections, and a view refuses it', async () => {
  const rows = ['2024-07-24', '2024-07-25', '2025-01-10'].map((day, index) =>
    usage('prod', 10 ** index, { _PARTITIONTIME: `${day}T00:00:00Z` }),
  );
  const settings = { skip_old_partitions: true };
  const table = await start(rows, {
    fields: [...SCHEMAS.standard.schema.fields, PARTITION],
    settings,
  });
  await table.run();
  expect(table.cells('TOTAL')).toEqual([['110.00']]);
  expect((await (await start(rows, { settings })).run()).stderr).toContain(
    'A view has no partitions',
  );
});

describe('the FOCUS export', () => {
  const table = 'acme-billing.gcp_billing_immutable_01A2B3_us.gcp_billing_export_focus_01A2B3';
  const typed = (type, names) => names.split(' ').map((name) => ({ name, type }));
  const standard = [
    ...typed(
      'STRING',
      'BillingAccountId BillingCurrency ChargeCategory ServiceName SubAccountId SubAccountName',
    ),
    ...typed('TIMESTAMP', 'BillingPeriodStart ChargePeriodStart'),
    ...typed('NUMERIC', 'BilledCost EffectiveCost'),
  ];
  const fields = [
    ...standard,
    { name: 'x_Project', type: 'RECORD', fields: typed('STRING', 'Id Name') },
    { name: 'x_Credits', type: 'RECORD', mode: 'REPEATED', fields: typed('NUMERIC', 'Amount') },
  ];
  const charge = (BilledCost, more = {}) => ({
    BillingAccountId: BILLING_ACCOUNT,
    BillingCurrency: 'USD',
    BillingPeriodStart: '2024-08-01T07:00:00Z',
    ChargePeriodStart: '2024-07-31T12:00:00Z',
    ChargeCategory: 'Usage',
    ServiceName: 'Compute Engine',
    SubAccountId: '123456789',
    x_Project: { Id: 'prod', Name: 'Prod' },
    BilledCost,
    EffectiveCost: BilledCost,
    ...more,
  });
  const rows = [
    charge('75', { x_Credits: [{ Amount: '-20' }, { Amount: '-5' }], EffectiveCost: '70' }),
    charge('6', { ChargeCategory: 'Tax', BillingPeriodStart: '2024-08-01T00:00:00Z' }),
    charge('999', { BillingPeriodStart: '2024-09-01T00:00:00Z' }),
  ];

  test('BilledCost is already net of credits, and EffectiveCost is the amortized cost', async () => {
    const { run, cells } = await start(rows, { table, fields });
    expect((await run()).stderr).toContain('ties to its own total of 81.00 USD');
    expect(cells('Account ID', 'TOTAL', 'Compute', 'Credits', 'Tax')).toEqual([
      ['prod', '81.00', '100.00', '-25.00', '6.00'],
    ]);
    await run('-costtype AmortizedCost');
    expect(cells('TOTAL')).toEqual([['76.00']]);
  });

  test.each([
    ['x_Project', fields.find(({ name }) => name === 'x_Project')],
    ['x_ProjectId', typed('STRING', 'x_ProjectId x_ProjectName')],
  ])("Google's FOCUS view with %s has a row per project", async (_, project) => {
    // There, the sub-account is the billing account, and the category is a list of product names.
    const inView = { SubAccountId: BILLING_ACCOUNT, ServiceCategory: ['GCP', 'Compute'] };
    const { run, cells } = await start(
      [charge('75', { ...inView, x_ProjectId: 'prod', x_ProjectName: 'Prod' })],
      {
        table: 'acme-billing.reports.focus_v1_0',
        fields: [
          standard,
          project,
          { name: 'ServiceCategory', type: 'STRING', mode: 'REPEATED' },
        ].flat(),
      },
    );
    expect((await run()).code).toBe(0);
    expect(cells('Account ID', 'Account Name', 'Compute')).toEqual([['prod', 'Prod', '75.00']]);
  });

  test('a view with only the standard FOCUS columns is known by them', async () => {
    const { run, cells } = await start(rows, {
      table: 'acme-billing.reports.spend',
      fields: standard,
    });
    await run();
    expect(cells('Account ID', 'TOTAL')).toEqual([['123456789', '81.00']]);
  });
});

test('a table that is no billing export is named', async () => {
  const { run } = await start([], {
    table: 'acme-billing.shop.orders',
    fields: [{ name: 'id', type: 'STRING' }],
  });
  const { code, stderr } = await run();
  expect(code).toBe(1);
  expect(stderr).toContain(
    'Check that acme-billing.shop.orders is a standard, detailed or FOCUS billing export',
  );
});
