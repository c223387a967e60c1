import Big from 'big.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';
import {
  ACCOUNT,
  azure,
  COMMITMENT_TOTALS,
  COMMITMENTS,
  csv,
  cur,
  exported,
  focus,
  from,
  OTHER,
  SUBSCRIPTION,
  writeParquet,
} from './bills.ts';

describe('AWS Cost and Usage Report', () => {
  test.each(Object.entries(COMMITMENT_TOTALS))("%s follows AWS's formula", async (type, total) => {
    const run = await from({ 'cur.csv': csv(COMMITMENTS) }, `-costtype ${type}`);
    expect(run).toMatchObject({ code: 0, totals: { [ACCOUNT]: total } });
    expect(run.finding('cost-type-substituted')).toBeUndefined();
  });

  test('credits, discounts and tax are apart from usage', async () => {
    const lines = [
      cur('400'),
      ...Object.entries({ Tax: '100', Credit: '-30', EdpDiscount: '-5' }).map(([type, cost]) =>
        cur(cost, { 'lineItem/LineItemType': type }),
      ),
    ];
    const { rows } = await from({ 'cur.csv': csv(lines) });
    expect(rows).toMatchObject([
      {
        TOTAL: '465.00',
        Compute: '400.00',
        Credits: '-35.00',
        Tax: '100.00',
        'Payer ID': '111122223333',
      },
    ]);
  });

  test('without the columns for a cost type, says which and what was used', async () => {
    const lines = [
      cur('40', { 'lineItem/LineItemType': 'SavingsPlanCoveredUsage' }),
      cur('-40', { 'lineItem/LineItemType': 'SavingsPlanNegation' }),
      cur('7'),
    ];
    const run = await from({ 'cur.csv': csv(lines) }, '-costtype AmortizedCost');
    expect(run.totals).toEqual({ [ACCOUNT]: '7' });
    expect(run.finding('cost-type-substituted')).toMatchObject({
      severity: 'warning',
      message: expect.stringMatching(
        /lacks savingsPlan\/SavingsPlanEffectiveCost.*lineItem\/UnblendedCost stands in for AmortizedCost/,
      ),
    });
    const quantity = await from({ 'cur.csv': csv(lines) }, '-costtype UsageQuantity');
    expect(quantity).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no column for UsageQuantity'),
    });
  });

  test('sums are exact, however small, long or large the amounts', async () => {
    const costs = [
      '1.81E-8',
      '9e-20',
      '0.1',
      '0.2',
      '123456789.123456789012345678',
      '-0.0000000000001',
      '9e-40',
    ];
    const { totals } = await from({ 'cur.csv': csv(costs.map((cost) => cur(cost))) });
    expect(totals).toEqual({ [ACCOUNT]: '123456789.42345680711224567809' });
  });

  test('CUR 2.0 as Parquet, with maps, and doubles as their shortest decimals', async () => {
    const space = workspace();
    await writeParquet(
      space.path('cur.parquet'),
      `SELECT TIMESTAMP '2024-08-01' AS bill_billing_period_start_date, 12345678901 AS line_item_usage_account_id,
         'prod' AS line_item_usage_account_name, 'abc123' AS line_item_product_code, 'USD' AS line_item_currency_code,
         MAP {'product_name': 'AWS Lambda'} AS product, cost::DOUBLE AS line_item_unblended_cost
       FROM unnest(['0.1', '0.2', '98765432.1', '1.234567e-13', '-99999.9999999999']) t(cost)`,
    );
    const { totals, rows } = await exported(space, '--from cur.parquet');
    expect(totals).toEqual({ [ACCOUNT]: '98665432.4000000001001234567' });
    expect(rows).toMatchObject([{ 'Account Name': 'prod', Compute: '98665432.40' }]);
  });

  test.each([9e4, 1e10])(
    'any doubles up to %d add up as their shortest decimals do',
    async (max) => {
      const magnitudes = fc.double({ min: 1e-9, max, noNaN: true });
      const costs = fc.sample(
        fc.oneof(
          magnitudes,
          magnitudes.map((cost) => -cost.toFixed(10)),
        ),
        { seed: 6, numRuns: 300 },
      );
      const space = workspace();
      await writeParquet(
        space.path('cur.parquet'),
        `SELECT '2024-08' AS bill_billing_period_start_date, '${ACCOUNT}' AS line_item_usage_account_id, 'USD' AS line_item_currency_code,
         cost::DOUBLE AS line_item_unblended_cost FROM unnest(['${costs.join("', '")}']) t(cost)`,
      );
      const total = costs.reduce((sum, cost) => sum.plus(cost), Big(0)).toFixed();
      expect((await exported(space, '--from cur.parquet')).totals).toEqual({ [ACCOUNT]: total });
      expect(
        (await from({ 'cur.csv': csv(costs.map((cost) => cur(String(cost)))) })).totals,
      ).toEqual({ [ACCOUNT]: total });
    },
  );

  test.each(['NaN', 'inf'])('a double that is %s fails the run', async (cost) => {
    const space = workspace();
    await writeParquet(
      space.path('cur.parquet'),
      `SELECT '2024-08' AS bill_billing_period_start_date, '1' AS line_item_usage_account_id, '${cost}'::DOUBLE AS line_item_unblended_cost`,
    );
    expect((await exported(space, '--from cur.parquet')).stderr).toContain('which is no number');
  });

  test('the invoice of a purchase does not close the month', async () => {
    const early = { 'lineItem/UsageStartDate': '2024-08-12T00:00:00Z', 'bill/InvoiceId': '' };
    const purchase = { ...early, 'lineItem/LineItemType': 'Fee', 'bill/InvoiceId': '77' };
    const run = await from({ 'cur.csv': csv([cur('1', early), cur('500', purchase)]) });
    expect(run.rows[0]?.Status).toBe('provisional');
    expect(run.finding('files-end-early')?.message).toContain('no usage after 2024-08-12');
  });

  test('in a month whose net column is empty, discount lines are part of the net cost', async () => {
    const net = (cost: string) => ({ 'lineItem/NetUnblendedCost': cost });
    const discount = { ...net(''), 'lineItem/LineItemType': 'BundledDiscount' };
    const july = { ...net('9'), 'bill/BillingPeriodStartDate': '2024-07-01T00:00:00Z' };
    const file = csv([cur('100', net('')), cur('-8', discount), cur('10', july)]);
    for (const type of ['NetUnblendedCost', 'NetAmortizedCost']) {
      const { totals } = await from({ 'cur.csv': file }, `-costtype ${type}`);
      expect(totals).toEqual({ [ACCOUNT]: '92' });
    }
  });

  test('a month is provisional until its lines have an invoice', async () => {
    const status = async (id: string) =>
      (await from({ 'cur.csv': csv([cur('1', { 'bill/InvoiceId': id })]) })).rows[0]?.Status;
    expect([await status(''), await status('123')]).toEqual(['provisional', 'settled']);
  });
});

describe('AWS monthly report', () => {
  const line = (
    RecordType: string,
    LinkedAccountId: string,
    TotalCost: string,
    TaxAmount = '0',
    Credits = '0',
  ) => ({
    PayerAccountId: OTHER,
    LinkedAccountId,
    RecordType,
    BillingPeriodStartDate: '2024/08/01 00:00:00',
    ProductCode: RecordType.endsWith('Item') ? 'AmazonS3' : '',
    CurrencyCode: 'USD',
    Credits,
    TaxAmount,
    TotalCost,
  });

  test('counts the linked view once, and ties to the account totals', async () => {
    const lines = [
      line('PayerLineItem', '', '105', '10', '-5'),
      line('LinkedLineItem', ACCOUNT, '105', '10', '-5'),
      line('InvoiceTotal', '', '105'),
      line('AccountTotal', ACCOUNT, '105'),
      line('StatementTotal', '', '105'),
    ];
    const { rows, stderr } = await from({ 'm.csv': csv(lines) });
    expect(rows).toMatchObject([
      { 'Account ID': ACCOUNT, TOTAL: '105.00', Storage: '100.00', Tax: '10.00', Credits: '-5.00' },
    ]);
    expect(stderr).toContain('ties to its own total of 105.00 USD');
  });

  test('an estimate is provisional, and gives way to the invoice', async () => {
    const report = (InvoiceID: string, cost: string) =>
      csv([{ ...line('LinkedLineItem', ACCOUNT, cost), InvoiceID }]);
    const run = await from({ 'm.csv': report('Estimated', '40') });
    expect(run.rows[0]?.Status).toBe('provisional');
    expect(run.finding('files-end-early')?.message).toContain('m.csv is an estimate');
    const both = await from({ 'a.csv': report('1', '90'), 'b.csv': report('Estimated', '40') });
    expect([both.totals, both.rows[0]?.Status]).toEqual([{ [ACCOUNT]: '90' }, 'settled']);
  });

  test('an account on its own has only payer lines, which must meet its statement', async () => {
    const run = await from({
      'm.csv': csv([line('PayerLineItem', '', '40'), line('StatementTotal', '', '50')]),
    });
    expect(run).toMatchObject({ code: 3, totals: { [OTHER]: '40' } });
    expect(run.finding('not-tied')?.message).toContain('10.00 USD unattributed');
  });
});

describe('Cost Explorer download', () => {
  test('by service, with translated totals', async () => {
    const file =
      'Service,S3($),Tax($),Gesamtkosten($)\nService gesamt,30,3,33\n2024-07-01,10,1,11\n2024-08-01,20,2,22\n';
    const { rows, stderr } = await from({ 'costs.csv': file });
    expect(rows).toMatchObject([
      { TOTAL: '22.00', Storage: '20.00', Tax: '2.00', Previous: '11.00' },
    ]);
    expect(stderr).toContain('ties to its own total of 22.00 USD');
  });

  test('by account and day', async () => {
    const file = `Linked account name,prod($),dev($),Total costs($)\nLinked account ID,${ACCOUNT},${OTHER},\nLinked account total,3,4,7\n2024-08-01,1,,1\n2024-08-31,2,4,6\n`;
    const run = await from({ 'costs.csv': file });
    expect(run).toMatchObject({ code: 0, totals: { [ACCOUNT]: '3', [OTHER]: '4' } });
    expect(run.rows[0]?.['Account Name']).toBe('prod');
  });

  test('by account, with the ids above the names', async () => {
    const file = `Linked account,${ACCOUNT},${OTHER},\nLinked account name,prod ($),dev ($),Total costs ($)\nLinked account total,3,4,7\n2024-08-01,3,4,7\n`;
    const run = await from({ 'costs.csv': file });
    expect(run).toMatchObject({ code: 0, totals: { [ACCOUNT]: '3', [OTHER]: '4' } });
    expect(run.rows[0]?.['Account Name']).toBe('prod');
    const beside = await from({ 'costs.csv': file, 'cur.csv': csv([cur('3')]) });
    expect(beside.totals).toEqual({ [ACCOUNT]: '3', [OTHER]: '4' });
  });

  test('by account with no ids, which no other file can be matched to', async () => {
    const file = `Linked account name,prod ($),Total costs ($)\nLinked account total,3,3\n2024-08-01,3,3\n`;
    const run = await from({ 'costs.csv': file, 'cur.csv': csv([cur('3')]) });
    expect(run.totals).toEqual({ [ACCOUNT]: '3' });
  });

  test('a row that is missing shows against the totals row', async () => {
    const run = await from({
      'costs.csv': 'Service,S3($),Total costs($)\nService total,30,30\n2024-08-01,20,20\n',
    });
    expect(run.code).toBe(3);
    expect(run.finding('file-total-differs')?.message).toContain('30.00 USD');
  });
});

describe('Azure', () => {
  test('goes by billing period, in the billing currency, and keeps charges of no subscription', async () => {
    const period = { BillingPeriodStartDate: '08/01/2024', Date: '07/31/2024', costInUsd: '999' };
    const lines = [
      azure('10', period),
      azure('-2', { ...period, ChargeType: 'Refund' }),
      azure('0.01', { ...period, SubscriptionId: '00000000-0000-0000-0000-000000000000' }),
    ];
    const { totals, rows } = await from({ 'a.csv': csv(lines) });
    expect(Object.values(totals).sort()).toEqual(['0.01', '8']);
    expect(rows.find((row) => row['Account ID'] === SUBSCRIPTION)).toMatchObject({
      Credits: '-2.00',
      Currency: 'EUR',
    });
  });

  test('a usage download that names only the service', async () => {
    const file = `SubscriptionGuid,Date,ServiceName,Cost,Currency\n${SUBSCRIPTION},8/31/2024,Storage,2.5,USD\n`;
    expect((await from({ 'usage.csv': file })).totals).toEqual({ [SUBSCRIPTION]: '2.5' });
  });

  test('pay-as-you-go with translated headers', async () => {
    const file = `Abonnement-GUID (SubscriptionGuid),Nutzungsdatum (UsageDateTime),Kategorie (MeterCategory),Kosten vor Steuern (PreTaxCost),Währung (Currency)\n${SUBSCRIPTION},2024-08-31,Storage,1.5,EUR\n`;
    expect((await from({ 'a.csv': file })).totals).toEqual({ [SUBSCRIPTION]: '1.5' });
  });

  test('field report: two currencies get no joint total', async () => {
    const { rows, stderr } = await from({
      'a.csv': csv([azure('100')]),
      'b.csv': csv([cur('100')]),
    });
    expect(rows.map((row) => [row.TOTAL, row.Currency])).toEqual([
      ['100.00', 'USD'],
      ['100.00', 'EUR'],
    ]);
    expect(stderr).not.toContain('200.00');
  });
});

describe('GCP', () => {
  const row = (cost: number, more = {}) => ({
    service: { description: 'Compute Engine' },
    project: { id: 'acme' },
    usage_start_time: '2024-08-31 01:00:00 UTC',
    cost,
    currency: 'USD',
    invoice: { month: '202408' },
    ...more,
  });
  const credits = [
    { name: "it's {a} credit", amount: -20 },
    { name: 'b', amount: -5 },
  ];
  const rows = [row(0), row(100, { credits })];
  const flat = (mark: string, more: Record<string, string>) =>
    csv([
      {
        [`service${mark}description`]: 'Compute Engine',
        [`project${mark}id`]: 'acme',
        cost: '100',
        currency: 'USD',
        [`invoice${mark}month`]: '202408',
        ...more,
      },
    ]);

  test.each(
    Object.entries({
      'one object a line': rows.map((own) => JSON.stringify(own)).join('\n'),
      'an array': JSON.stringify(rows, null, 2),
      'indented objects': rows.map((own) => JSON.stringify(own, null, 2)).join('\n'),
      'JSON in UTF-16': Buffer.from(`\ufeff${JSON.stringify(rows)}`, 'utf16le'),
      'CSV with JSON cells': csv([row(100, { credits }) as never]),
      'dots and a Python literal': flat('.', {
        credits: "[{'amount': -2e1, 'id': None}, {'amount': -5.0}]",
      }),
      'underscores and a column for each credit': flat('__', {
        credits__0__amount: '-20',
        credits__1__amount: '-5',
      }),
      'slashes and a sum of credits': flat('/', { 'credits/amount': '-25' }),
    }),
  )('field report: nested credits count, and the cost once, in %s', async (_, file) => {
    const { rows } = await from({ export: file });
    expect(rows).toMatchObject([
      { 'Account ID': 'acme', TOTAL: '75.00', Compute: '100.00', Credits: '-25.00' },
    ]);
  });

  test('nested Parquet', async () => {
    const space = workspace();
    await writeParquet(
      space.path('g.parquet'),
      `SELECT {description: 'BigQuery'} AS service, {id: 'acme'} AS project, {month: '202408'} AS invoice, 'USD' AS currency,
         50::DOUBLE AS cost, credits FROM (VALUES ([{name: 'a, b', amount: -20.1::DOUBLE}, {name: 'c', amount: -0.000005}]), ([]), (NULL)) t(credits)`,
    );
    expect((await exported(space, '--from g.parquet')).totals).toEqual({ acme: '129.899995' });
  });

  test('lists that are wrapped in the name of their column', async () => {
    const line = (credits: unknown) => ({
      'service.description': 'Compute Engine',
      'invoice.month': '202408',
      'project.id': 'p',
      cost: '5',
      currency: 'USD',
      credits: JSON.stringify({ credits }, null, 2),
    });
    const run = await from({ 'gcp.csv': csv([line([]), line([{ amount: '-1.5' }])]) });
    expect(run.totals).toEqual({ p: '8.5' });
    const { stderr } = await from({ 'gcp.csv': csv([line('some')]) });
    expect(stderr).toContain('gcp.csv, line 2: an amount is');
  });

  test('a Cost table whose currency has letters for a sign', async () => {
    const file = `Invoice date,2024-08-31\nCurrency,IDR\nTotal amount due,"Rp1,600"\nProject ID,Cost type,Unrounded Cost (Rp)\np,Usage,"1,510.25"\n`;
    const run = await from({ 'table.csv': file });
    expect(run).toMatchObject({ code: 3, totals: { p: '1510.25' } });
  });

  test('credits that cannot be read are never taken as none', async () => {
    const run = await from({ 'g.csv': flat('.', { credits: '[object Object]' }) });
    expect(run).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('g.csv, line 2: an amount is "object Object"'),
    });
  });

  test('field report: usage of 1 August on the July invoice is in July only', async () => {
    const late = row(7, {
      usage_start_time: '2024-08-01 03:00:00 UTC',
      invoice: { month: '202407' },
    });
    const files = { 'g.json': JSON.stringify([late, row(1)]) };
    const july = await from(files, '-month 2024-07');
    expect([july.totals, (await from(files)).totals]).toEqual([{ acme: '7' }, { acme: '1' }]);
    expect(july.finding('by-invoice-month')?.message).toContain('goes by invoice month');
  });

  test('the Cost table takes month and currency from its title, and ties to its total', async () => {
    const file = `Invoice number,1,\nInvoice date,2024-08-31,\nCurrency,AUD,\nTotal amount due,"$1,100.00",
Project name,Project ID,Service description,Credit type,Cost type,Usage start date,Unrounded Cost ($),Cost ($)
Acme,acme,Compute Engine,,Usage,2024-07-31,"1,020.004","1,020.00"
Acme,acme,Compute Engine,PROMOTION,Usage,2024-08-01,-20,-20.00
,0,,,Tax,,100,100.00
,,,,Rounding error,,-0.004,-0.00
,,,,Total,,1100,"1,100.00"\n`;
    const { rows, stderr } = await from({ 'table.csv': file });
    expect(rows).toMatchObject([
      { TOTAL: '100.00', Tax: '100.00' },
      { 'Account ID': 'acme', TOTAL: '1000.00', Credits: '-20.00', Currency: 'AUD' },
    ]);
    expect(stderr).toContain('ties to its own total of 1,100.00 AUD');
    const filtered = await from({ 'table.csv': file.replace('$1,100.00', '$1,500.00') });
    expect(filtered.finding('short-of-statement')?.severity).toBe('warning');
  });
});

describe('IBM Cloud', () => {
  test('the account summary counts what is billable and chargeable', async () => {
    const file = `Account Owner ID,Account Name,Billing Month,Version\nabc123,Acme,2024-08,1.3\n
Account ID,Month,Currency Code,Billable Cost,Non Billable Cost\nabc123,2024-08,EUR,30.5,9\n
Offer ID,Credits Total,Used\noffer-1,200,0\n
Service Name,Service ID,Currency,Billable,Cost,Non Chargeable
Cloud Object Storage,cloud-object-storage,EUR,true,30.5,false
Cloud Object Storage,cloud-object-storage,EUR,true,4,true
Cloudant,cloudant,EUR,false,9,false\n--this is the end of report--\n`;
    const { rows, stderr } = await from({ 'ibm.csv': file });
    expect(rows).toMatchObject([
      { 'Cloud Provider': 'IBM', 'Account Name': 'Acme', TOTAL: '30.50', Storage: '30.50' },
    ]);
    expect(stderr).toContain('ties to its own total of 30.50 EUR');
  });

  const instances = (month: string, created: string) =>
    `Account Owner ID,Billing Month,Created Time\nabc123,${month},${created}T09:00:00Z\n\nService Name,Currency,Cost\nCloudant,USD,30\n`;

  test('a report that was made during its month is provisional', async () => {
    const status = async (created: string) =>
      (await from({ 'ibm.csv': instances('2024-08', created) })).rows[0]?.Status;
    expect([await status('2024-08-31'), await status('2024-09-10')]).toEqual([
      'provisional',
      'settled',
    ]);
  });

  test('two reports in one file are refused', async () => {
    const file = instances('2024-08', '2024-09-10') + instances('2024-07', '2024-09-10');
    const { code, stderr } = await from({ 'ibm.csv': file });
    expect([code, stderr]).toEqual([1, expect.stringContaining('ibm.csv, line 7: Billing Month')]);
  });

  test('support and promotions stand beside the total', async () => {
    const file = `Account Owner ID,Billing Month\nabc123,2024-08\nAccount ID,Currency Code,Billable Cost\nabc123,USD,30
Offer ID,Credits Used\noffer-1,5\nSupport Cost,Support Type\n200,STANDARD\nService Name,Currency,Cost\nCloudant,USD,30\n`;
    const { code, rows } = await from({ 'ibm.csv': file });
    expect([code, rows]).toMatchObject([
      0,
      [{ TOTAL: '225.00', Support: '200.00', Credits: '-5.00' }],
    ]);
  });

  test('the enterprise summary counts accounts, not the groups above them', async () => {
    const file = `Entity ID,Entity Type,Billing Month\nent,enterprise,2024-08
Entity ID,Entity Type,Entity Name,Currency Code,Billable Cost\nent,enterprise,All,USD,12\ng,account_group,Group,USD,12\na1,account,One,USD,12
Entity ID,Entity Type,Currency Code,Service Name,Billable,Cost\nent,enterprise,USD,Cloudant,true,12\ng,account_group,USD,Cloudant,true,12\na1,account,USD,Cloudant,true,12\n`;
    const run = await from({ 'ibm.csv': file });
    expect(run.totals).toEqual({ a1: '12' });
    expect(run.stderr).toContain('ties to its own total of 12.00 USD');
  });
});

describe('FOCUS', () => {
  test('one file holds several vendors, and amortized is EffectiveCost', async () => {
    const lines = [
      focus('10', { EffectiveCost: '8' }),
      focus('5', {
        EffectiveCost: '4',
        ProviderName: 'Microsoft',
        SubAccountId: `/subscriptions/${SUBSCRIPTION}`,
      }),
    ];
    expect((await from({ 'f.csv': csv(lines) })).totals).toEqual({
      [ACCOUNT]: '10',
      [SUBSCRIPTION]: '5',
    });
    expect((await from({ 'f.csv': csv(lines) }, '-costtype AmortizedCost')).totals).toEqual({
      [ACCOUNT]: '8',
      [SUBSCRIPTION]: '4',
    });
  });

  test('the previews, with their earlier names', async () => {
    const file =
      'Provider,BillingPeriodStart,SubAccountId,ChargeType,ChargeSubcategory,BilledCost,BillingCurrency\nOracle,2024-08-01,t1,Usage,On-Demand,9,USD\nOracle,2024-08-01,t1,Adjustment,Credit,-2,USD\n';
    expect((await from({ 'f.csv': file })).rows).toMatchObject([
      { 'Cloud Provider': 'Oracle', TOTAL: '7.00', Credits: '-2.00' },
    ]);
  });
});

describe('any other table', () => {
  const config = `configuration:
  files:
    - path: saas/
      provider: Datadog
      currency: USD
      category: Management and Governance
      columns: { date: Invoice date, account: Org, service: Product, amount: Net amount, charge: Type }
`;
  const file =
    'Invoice date,Org,Product,Type,Net amount\n"Aug 3, 2024",main,APM,,"$1,200.00"\n2024-08-03,main,,VAT,$240\n2024-07-03,main,APM,,$900\n';

  test('is read through a mapping', async () => {
    const { rows } = await exported(workspace({ 'accounts.yaml': config, 'saas/a.csv': file }), '');
    expect(rows).toMatchObject([
      {
        'Cloud Provider': 'Datadog',
        TOTAL: '1440.00',
        'Management and Governance': '1200.00',
        Tax: '240.00',
        Previous: '900.00',
        Status: 'settled',
      },
    ]);
  });

  test('a heading is told from one that differs only in a sign', async () => {
    const run = (amount: string) =>
      from({
        'accounts.yaml': `configuration:\n  files:\n    - { path: a.csv, provider: Acme, account: x, currency: EUR, columns: { date: Day, amount: ${amount} } }\n`,
        'a.csv': 'Day,Cost %,Cost ($),Cost (€)\n2024-08-31,100,11,10\n',
      });
    expect((await run('cost (€)')).totals).toEqual({ x: '10' });
    expect((await run('Cost')).stderr).toContain('Cost % and Cost ($)');
  });

  test('an unquoted thousands mark is refused in a file of any size', async () => {
    const { stderr } = await from({
      'accounts.yaml': `configuration:\n  files:\n    - { path: a.csv, provider: Acme, currency: EUR, columns: { date: Day, amount: Cost } }\n`,
      'a.csv': `Day,Cost,Note,More\n2024-08-31,1,234.50,,\n${`2024-08-31,1,${'x'.repeat(1e5)},\n`.repeat(90)}`,
    });
    expect(stderr).toContain('line 2 has 5 cells');
  });

  test('the mapping also serves --from, wherever the file is', async () => {
    expect((await from({ 'accounts.yaml': config, 'new.csv': file })).totals).toEqual({
      main: '1440',
    });
  });

  test('its subtotals and total are no charges, even with a date', async () => {
    const totals = '2024-08-03,,Subtotal,,2100\n2024-08-03,,Total,,2340\n';
    expect(await from({ 'accounts.yaml': config, 'new.csv': file + totals })).toMatchObject({
      code: 0,
      totals: { main: '1440' },
    });
  });

  test('amounts in another currency than the one stated are refused', async () => {
    const run = await from({ 'accounts.yaml': config, 'new.csv': file.replace('$240', '€240') });
    expect(run).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('new.csv, line 3: Net amount is "€240"'),
    });
  });

  test('without a mapping, the message says what was looked for', async () => {
    const { code, stderr } = await from({ 'new.csv': file });
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /new\.csv: it is in no known billing format[^]*FOCUS: BilledCost[^]*set "columns"/,
    );
  });
});

test('a month that the files lack names those that they hold', async () => {
  const { code, stderr } = await from({ 'cur.csv': csv([cur('1')]) }, '-month 2024-05');
  expect(code).toBe(1);
  expect(stderr).toContain('no charges for 2024-05 in cur.csv, only for 2024-08');
});
