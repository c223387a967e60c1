import { describe, expect, test } from 'vitest';
import { awsError } from '../support/servers/cost-explorer.js';
import { SPREADSHEET_ID } from '../support/servers/sheets.js';
import {
  accounts,
  ARGS,
  column,
  isWrite,
  LOOKUP,
  MAIN,
  RECORDS,
  spend,
  start,
  TAB,
} from './start.js';

const manual = (...entries) => `  manual: ${JSON.stringify(entries)}\n`;
const FARM = { provider: 'MacStadium', account: 'farm', amount: '12', currency: 'USD' };

describe('a new tab', () => {
  test('is added last, filled and refreshed in one batch, and agrees with the CSV', async () => {
    const { google, space } = await start({ tabs: { Main: MAIN } });
    const { code, stderr } = await space.run(`${ARGS} -output gsheet,csv`);

    expect(code).toBe(0);
    expect(google.titles()).toEqual(['Main', TAB]);
    expect(google.requests.filter(isWrite)).toHaveLength(1);
    const [rows, csv] = [google.read(TAB), space.csv('output-2024-08.csv')];
    expect(rows[0]).toEqual(Object.keys(csv[0]));
    for (const name of rows[0]) {
      const wanted = csv.map((row) => (/^-?\d+\.\d+$/.test(row[name]) ? +row[name] : row[name]));
      expect(column(rows, name), name).toEqual(wanted);
    }
    expect(column(google.read(TAB, 'FORMULA'), 'TOTAL')).toEqual(['=SUM(I2:T2)', '=SUM(I3:T3)']);

    const { properties, cells, pixels } = google.tab(TAB);
    expect(properties).toMatchObject({
      hidden: true,
      gridProperties: { rowCount: 3, columnCount: 29, frozenRowCount: 1 },
    });
    expect(cells[0].every((cell) => cell.userEnteredFormat.textFormat.bold)).toBe(true);
    expect(pixels.COLUMNS).toHaveLength(29);
    expect(stderr).toContain(
      `Wrote 2 rows to the hidden tab "${TAB}" and read them back: https://docs.google.com/spreadsheets/d/${SPREADSHEET_ID}/edit#gid=${properties.sheetId}\nRefreshed C2:C3 of "Main"`,
    );
  });

  test('is visible when there is no main sheet, and a link serves as the id', async () => {
    const spreadsheetId = `https://docs.google.com/spreadsheets/d/${SPREADSHEET_ID}/edit?gid=0#gid=0`;
    const { google, space } = await start({ gsheet: { spreadsheetId } });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(google.tab(TAB).properties.hidden).toBe(false);
  });

  test('field report: an id keeps its leading zeros, as a text cell', async () => {
    const { google, space } = await start();
    await space.run(ARGS);
    expect(google.tab(TAB).cells[1][6]).toMatchObject({
      userEnteredValue: { stringValue: '012345678901' },
      userEnteredFormat: { numberFormat: { type: 'TEXT' } },
    });
  });

  test('field report: a Dutch spreadsheet gets 1234.56 as a number, in dollars', async () => {
    const { google, space } = await start({
      locale: 'nl_NL',
      records: [spend('012345678901', '1234.56')],
    });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(column(google.read(TAB), 'TOTAL')).toEqual([1234.56]);
    expect(google.tab(TAB).cells[1][8]).toEqual({
      userEnteredValue: { numberValue: 1234.56 },
      userEnteredFormat: { numberFormat: { type: 'CURRENCY', pattern: '"$"#,##0.00' } },
    });
  });

  test('field report: each column has one type, and an unknown number is empty', async () => {
    const guid = '3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03';
    const { google, space } = await start({
      records: [...RECORDS, spend('222222222222', '20', { month: '2024-07' })],
      yaml: manual({ ...FARM, provider: 'Azure', account: guid, from: '2024-08' }),
    });
    await space.run('-month 2024-08 --history 1');
    const rows = google.read(TAB);
    expect(column(rows, 'Account ID')).toEqual(['012345678901', '222222222222', guid]);
    expect(column(rows, 'Change %')).toEqual(['', 50, '']);
    for (const name of rows[0]) {
      const types = column(rows, name).flatMap((value) => (value === '' ? [] : typeof value));
      expect(new Set(types).size, name).toBeLessThan(2);
    }
  });

  test("money has its row's currency format", async () => {
    const entries = ['CHF', 'EUR', 'JPY', 'KWD'].map((currency) => ({
      ...FARM,
      account: currency,
      currency,
    }));
    const { google, space } = await start({ records: [], yaml: manual(...entries) });
    await space.run(ARGS);
    expect(
      google
        .tab(TAB)
        .cells.slice(1)
        .map((row) => row[7].userEnteredFormat.numberFormat.pattern),
    ).toEqual(['#,##0.00" CHF"', '"€"#,##0.00', '"¥"#,##0', '#,##0.000" KWD"']);
  });

  test("users' text stays text, and a long one neither fails the month nor widens its column", async () => {
    const name = '=IMPORTXML("https://example.com";"//a")';
    const records = [
      spend('111111111111', '1', { name }),
      spend('222222222222', '1', { name: 'x'.repeat(60_000) }),
    ];
    const { google, space } = await start({ records });
    expect((await space.run(ARGS)).code).toBe(0);
    const { cells, pixels } = google.tab(TAB);
    expect(cells[1][5].userEnteredValue).toEqual({ stringValue: name });
    expect(cells[2][5].userEnteredValue.stringValue).toBe(`${'x'.repeat(49_999)}…`);
    expect(Math.max(...pixels.COLUMNS)).toBe(450);
  });

  test.each(['canonical', 'costpuller'])(
    'in the %s layout, a failed account is empty and highlighted',
    async (layout) => {
      const yaml = `${manual(FARM)}cloud_providers: { Amazon: { A: [{ accountid: '012345678901' }] } }`;
      const { aws, google, space } = await start({ yaml });
      aws.intercept = () => awsError('AccessDeniedException', 'Denied');
      expect((await space.run(`${ARGS} --allow-partial --layout ${layout}`)).code).toBe(3);
      expect(column(google.read(TAB), 'TOTAL')).toEqual(['', 12]);
      const fills = google
        .tab(TAB)
        .cells.slice(1)
        .map((row) => row[0].userEnteredFormat.backgroundColor);
      expect(fills).toEqual([expect.anything(), undefined]);
    },
  );

  test('titles may hold apostrophes, or look like cells', async () => {
    const title = "Bob's FY25 08/2024";
    const gsheet = { mainSheetName: 'd3', sheetNameTemplate: "Bob's FY25 {MM}/{YYYY}" };
    const { google, space } = await start({ tabs: { Other: [], D3: [[title], [LOOKUP]] }, gsheet });
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(0);
    expect(column(google.read(title), 'TOTAL')).toEqual([1234.56, 30]);
    expect(stderr).toContain('Refreshed A2 of "D3"');
  });

  test("a surprise in Go's layout rules is pointed out", async () => {
    const { space } = await start({ gsheet: { sheetNameTemplate: 'FY25 01' } });
    expect((await space.run(ARGS)).stderr).toContain(
      'gives "FY10 08", because a Go layout reads "2" and "5"',
    );
  });

  test('each month of a range gets its own', async () => {
    const { google, space } = await start({
      tabs: { Main: MAIN },
      records: [...RECORDS, spend('222222222222', '7', { month: '2024-07' })],
    });
    expect((await space.run('-month 2024-07..2024-08 --history 0')).code).toBe(0);
    expect(
      google
        .titles()
        .slice(1)
        .map((title) => column(google.read(title), 'TOTAL')),
    ).toEqual([[7], [1234.56, 30]]);
  });
});

describe('a rerun', () => {
  test('field report: a tab of 3 rows takes 5 accounts, then 2, and stays the same tab', async () => {
    const old = { rows: [['a'], ['b'], ['c']], rowCount: 3, columnCount: 2 };
    const { aws, google, space } = await start({ tabs: { Main: MAIN, [TAB.toUpperCase()]: old } });
    for (const totals of [
      [1.25, 2.25, 3.25, 4.25, 5.25],
      [1.25, 2.25],
    ]) {
      aws.data.records = accounts(totals.length);
      expect((await space.run(ARGS)).code).toBe(0);
      expect(column(google.read(TAB), 'TOTAL')).toEqual(totals);
      expect(google.tab(TAB).properties).toMatchObject({
        sheetId: 1,
        gridProperties: { rowCount: totals.length + 1 },
      });
    }
    expect(google.titles()).toEqual(['Main', TAB.toUpperCase()]);
  });

  test('leaves no stale formats, rules, charts, merges or filter, even with no rows to write', async () => {
    const old = {
      rows: Array(9).fill(['old']),
      frozenRowCount: 5,
      charts: [{ chartId: 0 }, { chartId: 8 }],
      conditionalFormats: [{ ranges: [{}] }, { ranges: [{}] }],
      merges: [{ startRowIndex: 1, endRowIndex: 3, endColumnIndex: 2 }],
      filteredRows: [2],
    };
    const { google, space } = await start({ tabs: { [TAB]: old }, records: [] });
    google.tab(TAB).cells[1][0].userEnteredFormat = { backgroundColor: { red: 1 } };
    expect((await space.run(`${ARGS} --dry-run`)).stderr).toContain(
      'Would delete the 2 charts and 2 format rules',
    );
    expect((await space.run(ARGS)).code).toBe(0);
    expect(google.read(TAB)).toHaveLength(1);
    expect(google.tab(TAB)).toMatchObject({
      charts: [],
      conditionalFormats: [],
      merges: [],
      filteredRows: [],
    });
    expect(google.tab(TAB).cells[1][0]).toEqual({});
  });

  test.each([
    ['the main sheet', { Main: [...MAIN, ['All', '', `=SUM('${TAB}'!H2:H500)`]] }],
    ['another sheet', { Main: MAIN, Pivot: [] }],
    ['a hidden sheet', { Main: MAIN, Workings: { hidden: true } }],
    ['a chart', { Main: { rows: MAIN, charts: [{ chartId: 3 }] } }],
    ['a named range', { Main: MAIN }, [{ name: 'August', range: { sheetId: 1 } }]],
  ])('deletes no rows that %s may point at', async (_, tabs, namedRanges = []) => {
    const old = { rows: Array(9).fill(['old']), rowCount: 500 };
    const { google, space } = await start({ tabs: { ...tabs, [TAB]: old }, namedRanges });
    await space.run(ARGS);
    expect(google.tab(TAB).properties.gridProperties.rowCount).toBe(500);
    expect(google.read(TAB)).toHaveLength(3);
  });

  test("trims a tab beside other months' tabs", async () => {
    const { google, space } = await start({ tabs: { 'Raw Data 07/2024': [], [TAB]: [] } });
    await space.run(ARGS);
    expect(google.tab(TAB).properties.gridProperties.rowCount).toBe(3);
  });

  test.each([
    ["a copy of July's tab that was given August's name", 'Raw Data 01/2006', TAB],
    ['the one tab of a template with no date in it', 'Latest', 'Latest'],
  ])('overwrites %s', async (_, sheetNameTemplate, title) => {
    const tabs = { [title]: [['Data', '2024-07', '222222222222', 'AWS', 5]] };
    const { google, space } = await start({ tabs, gsheet: { sheetNameTemplate } });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(google.read(title).map((row) => row[1])).toEqual(['2024-08', '2024-08']);
  });

  test('keeps the only visible tab visible', async () => {
    const { google, space } = await start({
      tabs: { Main: { rows: MAIN, hidden: true }, [TAB]: [] },
    });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(google.tab(TAB).properties.hidden).toBe(false);
  });
});

test('--dry-run shows what would change, and sends nothing', async () => {
  const { aws, google, space } = await start({ tabs: { Main: MAIN } });
  const preview = async () => (await space.run(`${ARGS} --dry-run`)).stderr;
  expect(await preview()).toContain(
    `Would add the hidden tab "${TAB}", with 2 rows\nWould refresh C2:C3 of "Main"`,
  );
  await space.run(ARGS);
  expect(await preview()).toContain('with 2 rows: no figure would change');
  aws.data.records = [spend('222222222222', '30.01'), spend('333333333333', '1')];
  expect(await preview()).toContain(
    'it would change 1 account (222222222222), add 1 account (333333333333) and remove 1 account (012345678901)',
  );
  expect(google.requests.filter(isWrite)).toHaveLength(1);
});

describe("a workbook's layout", () => {
  const IDENTITY = [
    'Team',
    'Date',
    'Cloud Provider',
    'Payer ID',
    'Cost Center',
    'Account Name',
    'Account ID',
    'TOTAL',
  ];
  const CLOUDABILITY = [[...IDENTITY, 'Instance Usage']];
  const CANONICAL = [[...IDENTITY, 'Compute', 'Currency', 'Flag']];
  const AWS = [['Payments', '2023-12', '012345678901', 'AWS', 0, 5, 0, 0, 0, 0, 0, 0, 0]];

  test("follows costpuller's Cost Explorer tabs, with no header, and says so", async () => {
    const { google, space } = await start({ tabs: { 'Raw Data 12/2023': AWS } });
    const { stderr } = await space.run(ARGS);
    expect(google.read(TAB)[0]).toEqual([
      'Unassigned',
      '2024-08',
      '012345678901',
      'AWS',
      0,
      1134.56,
      0,
      0,
      0,
      0,
      0,
      100,
      0,
    ]);
    expect(google.tab(TAB).properties.gridProperties.frozenRowCount).toBe(0);
    expect(stderr).toContain(
      'follows costpuller\'s Cost Explorer layout, as "Raw Data 12/2023" does',
    );
  });

  test.each([
    ['the nearest earlier tab', { '06': AWS, '07': CLOUDABILITY }, '', 10],
    ['the one before an empty tab', { '06': CLOUDABILITY, '07': [] }, '', 10],
    ["the month's own tab", { '07': CANONICAL, '08': CLOUDABILITY }, '', 10],
    ['a later tab, when there is no other', { '09': CLOUDABILITY }, '', 10],
    ['a move to the canonical layout', { '06': CLOUDABILITY, '07': CANONICAL }, '', 29],
    ['the kind of --layout costpuller in use', { '07': CLOUDABILITY }, '--layout costpuller', 10],
    ['--layout above all', { '07': CLOUDABILITY }, '--layout canonical', 29],
  ])('follows %s', async (_, months, flag, width) => {
    const tabs = Object.fromEntries(
      Object.entries(months).map(([month, rows]) => [`Raw Data ${month}/2024`, rows]),
    );
    const { google, space } = await start({ tabs });
    await space.run(`${ARGS} ${flag}`);
    expect(google.read(TAB)[0]).toHaveLength(width);
    expect(column(google.read(TAB), 'TOTAL')).toEqual([1234.56, 30]);
  });
});
