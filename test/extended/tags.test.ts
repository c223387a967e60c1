import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test } from 'vitest';
import { SHARED, workspace } from '../support/workspace.js';

const FILE = join(SHARED, 'billing-files/aws-cur-legacy.parquet');
const ACCOUNT = '011254002932';

const CONFIG = `
configuration:
  tags:
    policy:
      CostCenter: { pattern: 'Cost00[1-5]' }
      Department: { values: [Analytics, CentralIT, Sales], services: [AmazonEC2] }
      Workload: { mandatory: false, values: [BaseLoad] }
cloud_providers:
  Amazon:
    Workshop:
      - accountid: '${ACCOUNT}'
`;

/** The same policy over the raw columns, with none of the product's code. */
const lines = (cost: string) => `
  WITH lines AS (
    SELECT *, ${cost} AS cost, line_item_line_item_type = 'RIFee' AS apart,
      regexp_full_match(resource_tags_user_cost_center, 'Cost00[1-5]')
      AND (line_item_product_code <> 'AmazonEC2'
        OR resource_tags_user_department IN ('Analytics', 'CentralIT', 'Sales'))
      AND resource_tags_user_workload IN ('', 'BaseLoad') AS good
    FROM read_parquet('${FILE}'))`;

const COSTS = {
  UnblendedCost: 'line_item_unblended_cost',
  AmortizedCost: `CASE line_item_line_item_type
    WHEN 'DiscountedUsage' THEN reservation_effective_cost
    WHEN 'RIFee' THEN reservation_unused_amortized_upfront_fee_for_billing_period
      + reservation_unused_recurring_fee
    ELSE line_item_unblended_cost END`,
};

test.each(Object.entries(COSTS))('%s in a real CUR agrees with plain SQL', async (type, cost) => {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  onTestFinished(() => database.closeSync());
  const sql = async (select: string) =>
    (await connection.runAndReadAll(`${lines(cost)} ${select}`)).getRowsJS();
  const sumIf = (condition: string) => `coalesce(fsum(cost) FILTER (${condition}), 0)`;
  const parts = `${sumIf('good')}, ${sumIf('NOT good')}`;
  const checked = 'FROM lines WHERE NOT apart AND cost > 0';

  const { code, stdout } = await workspace({ 'accounts.yaml': CONFIG }).run([
    'tags',
    '--from',
    FILE,
    '--format',
    'json',
    '-costtype',
    type,
  ]);
  expect(code).toBe(0);
  const audit = JSON.parse(stdout);
  const expectSame = async (rows: Record<string, string>[], names: string[], select: string) => {
    const expected = await sql(select);
    expect(expected.length).toBeGreaterThan(0);
    const isFigure = (index: number) => typeof expected[0][index] === 'number';
    const found = rows.map((row) => names.map((name, i) => (isFigure(i) ? +row[name] : row[name])));
    const near = (cell: unknown) => (typeof cell === 'number' ? expect.closeTo(cell, 6) : cell);
    expect(found).toHaveLength(expected.length);
    expect(found).toEqual(expect.arrayContaining(expected.map((row) => row.map(near))));
  };

  await expectSame(
    audit.totals,
    ['compliant', 'nonCompliant', 'untaggable', 'total'],
    `SELECT ${sumIf('good AND NOT apart')}, ${sumIf('NOT good AND NOT apart')}, ${sumIf('apart')}, fsum(cost) FROM lines`,
  );
  await expectSame(
    audit.teams,
    ['team', 'compliant', 'nonCompliant'],
    `SELECT if(line_item_usage_account_id = '${ACCOUNT}', 'Workshop', 'Unassigned'), ${parts} ${checked} GROUP BY 1`,
  );
  await expectSame(
    audit.services,
    ['service', 'compliant', 'nonCompliant'],
    `SELECT product_product_name, ${parts} ${checked} GROUP BY 1`,
  );
  await expectSame(
    audit.resources,
    ['accountId', 'service', 'resource', 'amount'],
    `SELECT line_item_usage_account_id, product_product_name, nullif(line_item_resource_id, ''), fsum(cost)
     ${checked} AND NOT good GROUP BY ALL`,
  );
  await expectSame(
    audit.nearMisses,
    ['written', 'meant', 'amount'],
    `SELECT 'Base Load', 'BaseLoad', fsum(cost) ${checked} AND resource_tags_user_workload = 'Base Load'`,
  );
  const amounts = audit.resources.map(({ amount }) => Number(amount));
  expect(amounts).toEqual(amounts.toSorted((a, b) => b - a));
});
