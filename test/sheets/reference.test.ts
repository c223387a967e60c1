import { describe, expect, test } from 'vitest';
import { gridRange } from '../support/servers/sheets-grid.js';
import { ARGS, isWrite, LOOKUP, MAIN, start, TAB } from './start.js';

const pastes = (google) =>
  google.batches.flat().flatMap(({ copyPaste }) => copyPaste?.destination ?? []);
const locked = (a1: string, more = {}) => ({
  protectedRanges: [{ range: gridRange(a1), ...more }],
});

describe('the refresh', () => {
  test("revives the month's formulas, and changes nothing else on the main sheet", async () => {
    const { google, space } = await start({ tabs: { Main: MAIN } });
    await space.run(ARGS);
    expect(google.read('Main', 'FORMULA')).toEqual(MAIN);
    expect(google.read('Main').slice(1)).toEqual([
      ['012345678901', '#REF!'],
      ['222222222222', '#REF!'],
    ]);
  });

  test.each([
    [
      'an exact match before an earlier mention',
      [
        [`See ${TAB}`, TAB.toLowerCase()],
        [LOOKUP, LOOKUP],
      ],
      ['B2'],
    ],
    [
      'a mention, where there is no exact match',
      [
        ['', `'${TAB}'!G:H`],
        [LOOKUP, LOOKUP],
      ],
      ['B2'],
    ],
    [
      'lookups rather than sums under a heading',
      [
        [`About ${TAB}`, `From ${TAB}`],
        ['=SUM(B2:B3)', LOOKUP],
      ],
      ['B2'],
    ],
    ['a name that a formula spells', [[{ formula: '=A9', shows: TAB }], [LOOKUP]], ['A2']],
    [
      'formulas alone, down to the last: a value between them may be spilled there by an array formula',
      [[TAB], [LOOKUP], [], [12], [LOOKUP], [LOOKUP], ['End']],
      ['A2', 'A5:A6'],
    ],
    [
      'a mention, where no formula is under the exact match',
      [
        [TAB, `From ${TAB}`],
        ['', LOOKUP],
      ],
      ['B2'],
    ],
    [
      'every column under the name',
      [
        [TAB, '', TAB],
        [LOOKUP, LOOKUP, LOOKUP],
      ],
      ['A2', 'C2'],
    ],
    ['nothing, when the name is in the last row', [['Tabs'], [TAB]], []],
  ])('takes %s', async (_, rows, ranges) => {
    const { google, space } = await start({ tabs: { Main: { rows, rowCount: rows.length } } });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(pastes(google)).toEqual(ranges.map((a1) => ({ sheetId: 0, ...gridRange(a1) })));
  });

  test('1/2024 is never found in 11/2024, nor in a date', async () => {
    const Main = [
      ['Tab 11/2024', 'Due 8/1/2024', 'Tab 1/20245', 'Tab 1/2024.'],
      Array(4).fill(LOOKUP),
    ];
    const { google, space } = await start({
      tabs: { Main },
      gsheet: { sheetNameTemplate: '1/2006' },
    });
    await space.run('-month 2024-01 --history 0');
    expect(pastes(google)).toEqual([{ sheetId: 0, ...gridRange('D2') }]);
  });

  test('tells of formulas that still show an error', async () => {
    const { space } = await start({
      tabs: { Main: [[TAB], [LOOKUP], [{ formula: LOOKUP, shows: '#N/A' }]] },
    });
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(0);
    expect(stderr).toContain("warning: 'Main'!A2:A3 shows an error such as #N/A in 1 cell");
  });

  test.each([
    ['a filter on other rows', { filteredRows: [5] }],
    ['a merge that lies within it', { merges: [gridRange('C2:C3'), gridRange('A2:B2')] }],
    ['protection elsewhere', locked('A:B')],
    ['protection that lets us edit', locked('C:C', { requestingUserCanEdit: true })],
    ['protection that only warns', locked('C:C', { warningOnly: true })],
    [
      'protection that excepts it',
      locked('', { unprotectedRanges: [gridRange('C2'), gridRange('C3:D9')] }),
    ],
  ])('is not stopped by %s', async (_, objects) => {
    const { space } = await start({ tabs: { Main: { rows: MAIN, ...objects } } });
    expect((await space.run(ARGS)).code).toBe(0);
  });

  test.each([
    ["a team's heading that is merged across the months", { merges: [gridRange('A3:D3')] }, 'C4'],
    ['a protected row with no formula', locked('3:3'), 'C4'],
    ['a filter that hides no formula', { filteredRows: [2] }, 'C4'],
    ['a last formula that is merged downwards', { merges: [gridRange('C4:C5')] }, 'C4:C5'],
  ])('goes round %s', async (_, objects, last) => {
    const rows = MAIN.toSpliced(2, 0, ['Data']);
    const { google, space } = await start({ tabs: { Main: { rows, ...objects } } });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(pastes(google)).toEqual(['C2', last].map((a1) => ({ sheetId: 0, ...gridRange(a1) })));
  });
});

describe('before any paid pull, and with nothing changed', () => {
  const main = (objects) => ({ tabs: { Main: { rows: MAIN, ...objects } } });

  test.each([
    ['a wrong id', { gsheet: { spreadsheetId: 'other' } }, 1, /not found\. Check spreadsheetId/],
    [
      'an id that is none',
      { gsheet: { spreadsheetId: 'My costs' } },
      2,
      /spreadsheetId is "My costs"/,
    ],
    [
      'a bad placeholder',
      { gsheet: { sheetNameTemplate: '{YYY}' } },
      2,
      /sheetNameTemplate has the unknown placeholder/,
    ],
    [
      'no main sheet',
      { gsheet: { mainSheetName: 'Main' } },
      1,
      /no main sheet "Main"; it shows "Sheet1".*spendsheet workbook/,
    ],
    [
      'no reference cell',
      { tabs: { Main: [[`${TAB}5`], [LOOKUP]] } },
      1,
      /no cell of the main sheet "Main" names the tab "Raw Data 08\/2024"/,
    ],
    ['an empty main sheet', { tabs: { Main: [] } }, 1, /no cell of the main sheet/],
    [
      'a template that names the main sheet',
      { tabs: { [TAB]: MAIN }, gsheet: { mainSheetName: TAB.toUpperCase() } },
      2,
      /never overwritten/,
    ],
    [
      'a chart sheet of that name',
      { tabs: { [TAB]: { sheetType: 'OBJECT' } } },
      1,
      /is not a raw tab/,
    ],
    [
      "someone's own sheet of that name",
      { tabs: { [TAB]: [['Accruals'], [5], ['=A2*2']] } },
      1,
      /"Raw Data 08\/2024" is not a raw tab \(A3 holds a formula\)/,
    ],
    [
      "last year's tab under a name with no year",
      {
        gsheet: { sheetNameTemplate: '{MMM}' },
        tabs: { Aug: [['Data', '2023-08', '222222222222', 'AWS', 5]] },
      },
      1,
      /"Aug" holds 2023-08, which 2024-08 would overwrite\. Put the month and the year/,
    ],
    [
      "last month's tab under a name with no month",
      {
        gsheet: { sheetNameTemplate: 'Raw 2006' },
        tabs: {
          'Raw 2024': [
            ['Team', 'Date', 'Account ID', 'TOTAL'],
            ['Data', '2024-07'],
          ],
        },
      },
      1,
      /"Raw 2024" holds 2024-07/,
    ],
    [
      'a filter',
      main({ filteredRows: [2] }),
      1,
      /C2:C3 of "Main".*a filter hides row 3\. Turn the filter off/,
    ],
    ['a merge', main({ merges: [gridRange('B3:C3')] }), 1, /merged cells B3:C3\. Unmerge/],
    [
      'a protected range',
      main(locked('3:3')),
      1,
      /protected\. Ask the owner to let the service account robot@/,
    ],
    [
      'a protected main sheet',
      main(locked('', { unprotectedRanges: [gridRange('C2')] })),
      1,
      /range is protected/,
    ],
    [
      'a protected raw tab',
      { tabs: { [TAB]: locked('') } },
      1,
      /the tab "Raw Data 08\/2024" is protected/,
    ],
  ])('%s is reported', async (_, options, exit, message) => {
    const { aws, google, space } = await start(options);
    const { code, stderr } = await space.run(ARGS);
    expect(stderr).toMatch(message);
    expect(code).toBe(exit);
    expect([...aws.requests, ...google.requests.filter(isWrite)]).toEqual([]);
  });

  test('every month of a range is checked', async () => {
    const { aws, space } = await start({ tabs: { Main: MAIN } });
    expect((await space.run('-month 2024-07..2024-09')).stderr).toContain(
      'names the tab "Raw Data 09/2024"',
    );
    expect(aws.requests).toEqual([]);
  });

  test('two months may not share a tab', async () => {
    const { space } = await start({ gsheet: { sheetNameTemplate: 'Raw 2006' } });
    const { code, stderr } = await space.run('-month 2024-07..2024-08');
    expect(code).toBe(2);
    expect(stderr).toContain('gives two months the same tab, "Raw 2024"');
  });
});

test('a column that moves during the pull is found again', async () => {
  const { aws, google, space } = await start({ tabs: { Main: [[TAB], [LOOKUP]] } });
  aws.intercept = (_, index) => {
    if (index === 0) for (const row of google.tab('Main').cells) row.unshift(undefined);
  };
  await space.run(ARGS);
  expect(pastes(google)).toEqual([{ sheetId: 0, ...gridRange('B2') }]);
});
