import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { awsError } from '../support/servers/cost-explorer.js';
import { readXlsx } from './read-xlsx.js';
import { ARGS, column, RECORDS, spend, start } from './start.js';

const XLSX = 'output-2024-08.xlsx';
const TO_XLSX = `${ARGS} -output xlsx,csv`;
const EUROS =
  '  manual: { provider: Hetzner, account: box, amount: "10", currency: EUR, team: Data }\n';

test('has the summary, the canonical table, teams, findings and reconciliation', async () => {
  const { space } = await start({ yaml: EUROS });
  expect((await space.run(TO_XLSX)).code).toBe(0);
  const book = readXlsx(space.path(XLSX));
  expect(Object.keys(book)).toEqual(['Summary', 'Accounts', 'Teams', 'Findings', 'Reconciliation']);

  const csv = space.csv('output-2024-08.csv');
  const typed = (text: string) => (/^-?\d+\.\d+$/.test(text) ? +text : text);
  expect(book.Accounts.values).toEqual([
    Object.keys(csv[0]),
    ...csv.map((row) => Object.values(row).map(typed)),
  ]);
  expect(book.Accounts.formulas).toEqual({ H2: 'SUM(I2:T2)', H3: 'SUM(I3:T3)', H4: 'SUM(I4:T4)' });
  expect(book.Summary.values.slice(4, 8)).toEqual([
    ['Data', 'Hetzner', 1, 10, '', '', 'EUR'],
    ['Unassigned', 'Amazon', 2, 1264.56, '', '', 'USD'],
    ['Total', '', 1, 10, '', '', 'EUR'],
    ['Total', '', 2, 1264.56, '', '', 'USD'],
  ]);
  expect(Object.keys(book.Summary.formulas)).toEqual(['D5', 'D6', 'D7', 'D8']);
  expect(column(book.Teams.values, 'Total')).toEqual([10, 1264.56]);
  expect(column(book.Reconciliation.values, 'State')).toContain('tied');
  expect(book.Accounts.xml).toMatch(/state="frozen".*<autoFilter ref="A1:AC4"\/>/);
});

test('field report: ids keep their zeros in Excel, and text is never a formula', async () => {
  const name = '=1+1 </f> & _x0041_ é';
  const { space } = await start({ records: [spend('000000000123', '5', { name })] });
  await space.run(TO_XLSX);
  const { values, formulas } = readXlsx(space.path(XLSX)).Accounts;
  expect(values[1].slice(5, 8)).toEqual([name, '000000000123', 5]);
  expect(Object.keys(formulas)).toEqual(['H2']);
});

test('left-out accounts, restatements and rates get a sheet when there are any', async () => {
  const yaml = `${EUROS}  report: { currency: USD, rates: { EUR: { 2024-08: "1.105" } } }\ncloud_providers: { AWS: { A: [{ accountid: "222222222222" }] } }`;
  const { aws, space } = await start({ yaml });
  await space.run(TO_XLSX);
  aws.data.records = [...RECORDS, spend('222222222222', '12')];
  await space.run(TO_XLSX);
  const book = readXlsx(space.path(XLSX));
  expect(column(book['Accounts left out'].values, 'Amount')).toEqual([1234.56]);
  expect(column(book.Restatements.values, 'Difference')).toEqual([12]);
  expect(column(book['Rates used'].values, 'Rate')).toEqual([1.105]);
});

test('an unknown total is empty, with no formula, and the summary says so', async () => {
  const { aws, space } = await start({ yaml: EUROS });
  aws.intercept = () => awsError('AccessDeniedException', 'Denied');
  await space.run(`${TO_XLSX} --allow-partial`);
  const { Accounts, Summary } = readXlsx(space.path(XLSX));
  expect(column(Accounts.values, 'TOTAL')).toEqual([10, '']);
  expect(Object.keys(Accounts.formulas)).toEqual(['H2']);
  expect(Object.keys(Summary.formulas)).toEqual(['D5', 'D7']);
  expect(Summary.values.flat()).toContain('The totals leave out 1 row whose amount is unknown.');
});

test('a month with no rows is still a workbook', async () => {
  const { space } = await start({ records: [] });
  await space.run(TO_XLSX);
  expect(readXlsx(space.path(XLSX)).Accounts.values).toHaveLength(1);
});

test('is the same bytes on another day', async () => {
  const { space } = await start();
  await space.run(TO_XLSX);
  vi.setSystemTime(Date.now() + 3 * 86_400_000);
  onTestFinished(() => void vi.useRealTimers());
  await space.run(`${TO_XLSX} --out-dir later`);
  expect(readFileSync(space.path(join('later', XLSX))).equals(readFileSync(space.path(XLSX)))).toBe(
    true,
  );
});
