import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Big from 'big.js';
import { describe, expect, test } from 'vitest';
import { readXlsx } from '../sheets/read-xlsx.js';
import { column, RECORDS, spend, start } from '../sheets/start.js';
import { awsError } from '../support/servers/cost-explorer.js';
import { ROOT, workspace } from '../support/workspace.js';
import { downloaded, recalculated } from './libreoffice.js';

const cents = (amount) => Big(amount).toFixed(2);
const totalOf = (rows) => cents(rows.reduce((sum, row) => sum.plus(row.TOTAL), Big(0)));

describe('the .xlsx, recalculated', () => {
  async function expectAgreement(space, args: string[]) {
    await space.run([...args, '-month', '2024-08', '-output', 'xlsx,csv']);
    const csv = space.csv('output-2024-08.csv');
    const sheet = await recalculated(space, readFileSync(space.path('output-2024-08.xlsx')));
    expect(column(sheet('Accounts'), 'Account ID')).toEqual(csv.map((row) => row['Account ID']));
    expect(column(sheet('Accounts'), 'TOTAL').map(cents)).toEqual(csv.map((row) => row.TOTAL));

    const cached = readXlsx(space.path('output-2024-08.xlsx')).Summary.values;
    const summary = [...sheet('Summary').entries()].filter(([, row]) => /^[A-Z]{3}$/.test(row[6]));
    for (const [index, [team, cloud, , total, , , currency]] of summary) {
      const own = csv.filter(
        (row) =>
          row.Currency === currency &&
          (!cloud || (row.Team === team && row['Cloud Provider'] === cloud)),
      );
      expect([cents(total), cents(cached[index][3])], `${team} ${cloud}`).toEqual([
        totalOf(own),
        totalOf(own),
      ]);
    }
    return summary.length;
  }

  test('equals the CSV for the examples', async () => {
    const yaml = readFileSync(join(ROOT, 'accounts.yaml'), 'utf8').replaceAll(
      ' examples/',
      ` ${join(ROOT, 'examples')}/`,
    );
    expect(await expectAgreement(workspace({ 'accounts.yaml': yaml }), [])).toBeGreaterThan(5);
  });

  test('keeps apart currencies, and teams that differ in case or hold a wildcard', async () => {
    const manual = [
      ['data', 'USD'],
      ['Data', 'USD'],
      ['Data', 'EUR'],
      ['D*', 'USD'],
    ].map(([team, currency], index) => ({
      provider: 'Hetzner',
      account: `0${index}`,
      amount: `${10 ** index}.01`,
      currency,
      team,
    }));
    const space = workspace({ 'accounts.yaml': JSON.stringify({ configuration: { manual } }) });
    expect(await expectAgreement(space, [])).toBe(6);
  });
});

describe("the main sheet's formulas", () => {
  // Neither LibreOffice nor Excel takes a slash in a sheet's name.
  const gsheet = { mainSheetName: 'Spend', sheetNameTemplate: "Bob's {YYYY}-{MM}" };
  const LISTED = `cloud_providers:
  AWS:
    Payments: [{ accountid: '012345678901' }]
    Data: [{ accountid: '222222222222' }]
`;
  const JULY = spend('222222222222', '7.10', { month: '2024-07' });

  /** June to September and the year's total, by the row's team or account. */
  async function mainSheet(google, space) {
    const rows = (await recalculated(space, await downloaded(google)))('Spend');
    return [rows[3], ...rows.slice(5)].map((row) => [
      row[15] || row[0],
      ...row.slice(6, 10),
      row[13],
    ]);
  }

  test.each([
    ['canonical', '', 'settled'],
    ['costpuller', '', ''],
    ['costpuller', '  Azure: { Data: [] }\n  GCP: { Web: [{ accountid: shop }] }', ''],
  ])('give each month its figures in the %s layout %#', async (layout, more, status) => {
    const manual =
      more && '  manual: { provider: GCP, account: shop, amount: "0", currency: USD }\n';
    const yaml = `${manual}  report: { layout: ${layout}, unlisted: include, categories: { Games: [GameLift] } }\n${LISTED}${more}`;
    const { google, space } = await start({
      gsheet,
      yaml,
      records: [
        ...RECORDS,
        JULY,
        spend('012345678901', '1', { month: '2024-07' }),
        spend('333333333333', '5'),
      ],
    });
    await space.run('workbook');
    expect((await space.run('-month 2024-07..2024-08 --history 0')).code).toBe(0);
    expect(
      (await mainSheet(google, space)).filter(([name]) => !['Web', 'shop'].includes(name)),
    ).toEqual([
      ['Status', 'no data', status, status, 'no data', ''],
      ['Total, USD', '', '8.1', '1269.56', '', '1277.66'],
      ['Data', '', '7.1', '30', '', '37.1'],
      ['222222222222', '', '7.1', '30', '', '37.1'],
      ['Payments', '', '1', '1234.56', '', '1235.56'],
      ['012345678901', '', '1', '1234.56', '', '1235.56'],
      ['Other accounts', '', '0', '5', '', '5'],
    ]);
  });

  test('never show an unknown amount as 0, add unlike currencies, take 07 for 7, or read other columns', async () => {
    const manual = [
      { account: '7', amount: '1', currency: 'USD' },
      { account: '07', amount: '20', currency: 'USD' },
      { account: '7', amount: '300', currency: 'EUR', from: '2024-08', to: '2024-08' },
    ].map((entry) => ({ ...entry, provider: 'Hetzner', team: 'Web' }));
    const { aws, google, space } = await start({
      gsheet,
      yaml: `  manual: ${JSON.stringify(manual)}\n${LISTED}`,
    });
    await space.run('workbook');
    await space.run('-month 2024-08 --history 0');
    await space.run('-month 2024-09 --history 0 --layout costpuller');
    aws.intercept = () => awsError('AccessDeniedException', 'Denied');
    await space.run('-month 2024-07 --history 0 --allow-partial');
    expect(await mainSheet(google, space)).toEqual([
      ['Status', 'no data', 'incomplete', 'other currency', 'other layout', 'incomplete'],
      ['Total, USD', '', '21', '1285.56', '', '1306.56'],
      ['Data', '', '', '30', '', '30'],
      ['222222222222', '', 'unknown', '30', '', '30'],
      ['Payments', '', '', '1234.56', '', '1234.56'],
      ['012345678901', '', 'unknown', '1234.56', '', '1234.56'],
      ['Web', '', '21', '21', '', '42'],
      ['07', '', '20', '20', '', '40'],
      ['7', '', '1', '1', '', '2'],
      ['Other accounts', '', '0', '0', '', '0'],
    ]);
  });
});
