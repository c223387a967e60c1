import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseExactJson } from '../../src/network/exact-json.js';
import { readPage } from '../../src/providers/azure/rows.js';
import { cloudRun } from '../support/cloud-run.js';
import { bigquery } from '../support/servers/bigquery.js';
import { cloudability } from '../support/servers/cloudability.js';
import { ibm } from '../support/servers/ibm.js';
import { SHARED } from '../support/workspace.js';

const recorded = (name) => readFileSync(join(SHARED, 'recordings', name), 'utf8');
const azureBody = async (name) =>
  (await parseExactJson(recorded(`azure/${name}.json`))).response.body;

test.each([
  ['query-first-page-nextlink', ['ResourceGroup'], 14, 3, '0.000015', true],
  ['query-grouped-no-granularity', ['ResourceGroupName'], 14, 0, '1.852214', false],
  ['query-mca-billing-profile', ['ResourceGroup'], 3, 1, '173.41979241290323', true],
  ['query-daily-custom-range', [], 70, 0, '186.758302', false],
])("Azure's %s is read", async (name, grouping, rows, index, amount, hasNext) => {
  const { content, next } = readPage(await azureBody(name), grouping);
  expect(content).toHaveLength(rows);
  expect(content[index].amount.toFixed()).toBe(amount);
  expect(Boolean(next)).toBe(hasNext);
});

test("Azure's reply with no cost column is never read as zero", async () => {
  const body = await azureBody('query-no-aggregation');
  expect(() => readPage(body, [])).toThrow('sent no Cost column');
});

test.each([
  ['run-default-limit', 'AmortizedCost', '5,927,989.30'],
  ['run-limit-0', 'NetAmortizedCost', '5,920,456.18'],
])("Cloudability's %s comes to its own aggregate", async (name, costType, total) => {
  const { server, run } = await cloudRun(cloudability({ records: [] }));
  server.intercept = () => ({ body: recorded(`cloudability/${name}.json`) });
  expect((await run(`-costtype ${costType}`)).stderr).toContain(`own total of ${total} USD`);
});

test("IBM's enterprise report is read, and a next link without an offset fails", async () => {
  const { server, run } = await cloudRun(ibm({ records: [] }));
  server.intercept = (_, index) =>
    index > 0 && { body: recorded('ibm/enterprise-reports-shape.json') };
  expect((await run()).stderr).toContain('has a further page but gave no offset');
});

test("IBM's account summary is read, with a resource from 2018", async () => {
  const settings = { enterprise_id: undefined, standalone_account_id: 'abc' };
  const { server, run, cells } = await cloudRun(ibm({ records: [] }), settings);
  const summary = {
    ...JSON.parse(recorded('ibm/account-summary-shape.json')),
    billing_currency_code: 'USD',
  };
  summary.account_resources.push(JSON.parse(recorded('ibm/usage-resource-2018.json')));
  server.intercept = (_, index) => index > 0 && { body: summary };
  expect((await run()).code).toBe(0);
  expect(cells('TOTAL', 'Other', 'Support', 'Credits', 'Status')).toEqual([
    ['12.00', '12.00', '4.00', '-4.00', 'provisional'],
  ]);
});

test.each([
  ['ibm/iam-error-400.json', ibm, 400, 'Provided API key could not be found'],
  ['cloudability/error-401.json', cloudability, 401, 'missing auth tokens'],
])('%s is quoted', async (name, standIn, status, quote) => {
  const { server, run } = await cloudRun(standIn({ records: [] }));
  server.intercept = () => ({ status, body: recorded(name) });
  expect((await run()).stderr).toContain(`${quote}). Check api_key`);
});

test('a BigQuery job that failed behind HTTP 200 is a failure', async () => {
  const { jobReference, status } = JSON.parse(recorded('google/bigquery-job-failed.json'))[0]
    .response.body;
  const { server, run } = await cloudRun(bigquery({ records: [] }));
  server.intercept = () => ({ body: { jobReference, jobComplete: true, errors: status.errors } });
  const { code, stderr } = await run();
  expect(code).toBe(1);
  expect(stderr).toContain('User does not have permission to query table');
});
