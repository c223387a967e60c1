import { readFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import Big from 'big.js';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { exampleWorkspace } from '../docs/pages.js';
import { readXlsx } from '../sheets/read-xlsx.js';
import { workspace } from '../support/workspace.js';
import { detailedBill, FROM_FILES, monthly, sums, wordsOf } from './bill.js';

/** Fractions of a cent, a converted currency, an unlisted account and a typed-in cost. */
function awkwardWorkspace() {
  const yen = { provider: 'Google Cloud', account: 'tokyo', currency: 'JPY', service: 'BigQuery' };
  return workspace({
    'bill.csv': detailedBill([
      ...monthly(['9.994', '10.004'], { resource: 'a' }),
      ...monthly(['1', '20.004'], { resource: 'b', service: 'Amazon S3', category: 'Storage' }),
      { amount: '-3.335', charge: 'Credit' },
      { amount: '1.115', charge: 'Tax' },
      ...monthly(['1000', '12345'], { ...yen, category: 'Analytics' }),
      { account: '999999999999', amount: '5000', resource: 'not-ours' },
    ]),
    'accounts.yaml': `${FROM_FILES}
  manual: { provider: MacStadium, account: farm, amount: "99.995", currency: USD, team: Build }
  report: { currency: USD, rates: { JPY: { 2024-07: "0.0064", 2024-08: "0.00683" } } }
cloud_providers:
  Amazon: { Payments: [{ accountid: "012345678901" }] }
  GCP: { Data: [{ accountid: tokyo }] }
`,
  });
}

const cents = (totals) =>
  Object.fromEntries(Object.entries(totals).map(([key, exact]) => [key, Big(exact).toFixed(2)]));
const grouped = (amount) => amount.replace(/\B(?=(\d{3})+\.)/g, ',');
const idOf = (row) => row['Account ID'];

test.each([
  ['the example', exampleWorkspace],
  ['an awkward month', awkwardWorkspace],
])('every output agrees with the CSV for %s', async (_, makeWorkspace) => {
  const space = makeWorkspace();
  const { code } = await space.run('-month 2024-08 -output csv,xlsx,json,tidy,arrow,tableau,html');
  expect(code).toBe(0);
  const sheet = space.csv('output-2024-08.csv');
  const totals = Object.fromEntries(sheet.map((row) => [idOf(row), row.TOTAL]));
  const grandTotal = sheet.reduce((total, row) => total.plus(row.TOTAL), Big(0)).toFixed(2);

  const [header, ...cells] = readXlsx(space.path('output-2024-08.xlsx')).Accounts.values;
  const [id, total] = ['Account ID', 'TOTAL'].map((name) => header.indexOf(name));
  expect(cents(Object.fromEntries(cells.map((row) => [row[id], row[total]])))).toEqual(totals);

  const { accounts } = space.json('output-2024-08.json');
  expect(cents(Object.fromEntries(accounts.map(({ id, total }) => [id, total])))).toEqual(totals);
  expect(space.read('report-2024-08.txt')).toContain(`Total: ${grouped(grandTotal)} USD`);

  const tidy = space.csv('tidy-2024-08.csv');
  expect(cents(sums(tidy, idOf))).toEqual(totals);
  for (const [key, exact] of Object.entries(sums(tidy, (row) => `${idOf(row)}|${row.Category}`))) {
    const [id, category] = key.split('|');
    const cell = sheet.find((row) => idOf(row) === id)[category];
    // A cell may take the odd cent that makes its row add up.
    expect(Big(exact).minus(cell).abs().toNumber(), key).toBeLessThan(0.01);
  }

  const arrow = tableFromIPC(readFileSync(space.path('output-2024-08.arrow'))).toArray();
  expect(sums(arrow, idOf, (row) => `${row.Cost}e-18`)).toEqual(sums(tidy, idOf));

  const serviceOf = (row) => `${idOf(row)}|${row.Service}`;
  const gross = sums(
    tidy.filter((row) => !['Credits', 'Tax'].includes(row.Category)),
    serviceOf,
  );
  expect(gross).toMatchObject(sums(space.csv('top-2024-08.csv'), serviceOf));
  const risks = space.csv('risks-2024-08.csv');
  expect(risks.length).toBeGreaterThan(0);
  expect(gross).toMatchObject(sums(risks, serviceOf));

  const page = space.read('output-2024-08.html');
  expect(wordsOf(page, '<div class="card" id="total"')).toContain(
    `Total ${grouped(grandTotal)} USD`,
  );
  const rows = [...page.matchAll(/<tr id="account-\d+">[^]*?<\/tr>/g)].map(([row]) => row);
  expect(rows).toHaveLength(sheet.length);
  for (const [id, total] of Object.entries(totals))
    expect(rows.find((row) => row.includes(`>${id}<`))).toContain(`<b>${grouped(total)}</b>`);
  const legend = wordsOf(page, '<table class="legend"');
  const series = [...legend.matchAll(/ \d+ (?!Other)([A-Z][A-Za-z ]+) (\S+) \S+%/g)];
  expect(series.length).toBeGreaterThan(1);
  for (const [, category, amount] of series) {
    const column = sheet.reduce((total, row) => total.plus(row[category]), Big(0));
    expect(amount, category).toBe(grouped(column.toFixed(2)));
  }

  for (const keys of ['account', 'resource,account']) {
    const query = await space.run(
      `query -month 2024-08 --group-by ${keys} --include all --format csv`,
    );
    expect(cents(sums(parse(query.stdout, { columns: true }), idOf))).toEqual(totals);
  }
});
