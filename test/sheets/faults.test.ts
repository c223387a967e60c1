import { describe, expect, test } from 'vitest';
import { sheetsError } from '../support/servers/sheets.js';
import { accounts, ARGS, column, faults, isWrite, MAIN, start, TAB } from './start.js';

const QUOTA = sheetsError(429, "Quota exceeded for quota metric 'Write requests'");
const UNAVAILABLE = sheetsError(503, 'The service is currently unavailable.');
const totals = (google) => column(google.read(TAB), 'TOTAL');
const inBatch = (message: string) => sheetsError(400, `Invalid requests[3].copyPaste: ${message}`);

describe('after a lost reply', () => {
  test.each([
    ['a new tab', {}],
    ['an old tab', { [TAB]: [['old']] }],
  ])('%s that holds the month is not written again', async (_, tabs) => {
    const { google, space } = await start({ tabs: { Main: MAIN, ...tabs } });
    google.intercept = faults(isWrite, 'lose');
    expect((await space.run(ARGS)).code).toBe(0);
    expect(google.requests.filter(isWrite)).toHaveLength(1);
    expect(totals(google)).toEqual([1234.56, 30]);
  });

  test.each([['drop'], ['cut'], ['stall'], [UNAVAILABLE]])(
    '%j leaves the month written once',
    async (fault) => {
      const { google, space } = await start({ tabs: { Main: MAIN } });
      google.intercept = faults(isWrite, fault);
      expect((await space.run(`${ARGS} --timeout 3`)).code).toBe(0);
      expect(google.batches).toHaveLength(1);
      expect(totals(google)).toEqual([1234.56, 30]);
    },
  );

  test('figures that were there already do not prove that the refresh arrived', async () => {
    const { google, space } = await start({ tabs: { Main: MAIN } });
    await space.run(ARGS);
    google.intercept = faults(isWrite, 'drop');
    await space.run(ARGS);
    expect(google.batches).toHaveLength(2);
  });

  test('the last attempt is looked at too', async () => {
    const { google, space } = await start();
    google.intercept = faults(isWrite, 'drop', 'drop', 'drop', 'drop', 'lose');
    expect((await space.run(ARGS)).code).toBe(0);
  });

  test('a workbook that cannot be looked at may have changed: exit 3', async () => {
    const { google, space } = await start();
    google.intercept = (request) =>
      isWrite(request) ? 'lose' : google.batches.length > 0 && UNAVAILABLE;
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(3);
    expect(stderr).toContain('holds either all of it or none');
  });

  test('a tab that someone adds at the same moment is filled', async () => {
    const { google, space } = await start({ tabs: { Sheet1: [], Late: [] } });
    google.intercept = (request) => {
      if (isWrite(request) && google.tab('Late')) google.tab('Late').properties.title = TAB;
    };
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(0);
    expect(stderr).toContain('#gid=1\n');
    expect(totals(google)).toEqual([1234.56, 30]);
  });
});

test('a quota is waited out for over a minute', async () => {
  const { google, space } = await start();
  google.intercept = faults(isWrite, ...Array(7).fill(QUOTA));
  const { code, waits } = await space.run(ARGS);
  expect(code).toBe(0);
  expect(waits.reduce((sum, wait) => sum + wait)).toBeGreaterThan(60_000);
});

describe('a refusal has its remedy, and the earlier tab stands', () => {
  test.each([
    [
      sheetsError(400, 'This operation is not supported for this document', 'FAILED_PRECONDITION'),
      'Save as Google Sheets',
    ],
    [
      sheetsError(401, 'Request had invalid authentication credentials.'),
      'Run spendsheet auth login',
    ],
    [
      sheetsError(
        403,
        'Google Sheets API has not been used in project 1 before or it is disabled.',
      ),
      'Enable the Google Sheets API',
    ],
    [sheetsError(403, 'Request had insufficient authentication scopes.'), 'add the scope'],
    [
      sheetsError(403, 'The API requires a quota project, which is not set by default.'),
      'set-quota-project',
    ],
    [sheetsError(404, 'Requested entity was not found.'), 'Check spreadsheetId'],
    [
      { status: 404, body: '<html>Not Found</html>' },
      'HTTP 404, with a page that is not from the Sheets API',
    ],
    [{ status: 302, headers: { location: '/sign-in' }, body: '' }, 'HTTP 302'],
    [QUOTA, 'The quota refills each minute'],
    [UNAVAILABLE, 'run again later'],
    [sheetsError(400, 'Unable to parse range: NOPE!A5:F15'), 'changed the tabs'],
    ...[
      ["You can't hide all the sheets in a document.", 'Unhide the main sheet'],
      ['A sheet with the name "X" already exists. Please enter another name.', 'changed the tabs'],
      ['Sheet with id 7 already exists.', 'changed the tabs'],
      ['The sheet name cannot be greater than 100 characters.', 'shorter name'],
      ['Attempting to write row: 1000, beyond the last requested row of: 999', 'changed the tabs'],
      ['Range (Sheet1!A3:C3) exceeds grid limits. Max rows: 2, max columns: 3', 'changed the tabs'],
      ['GridCoordinate.rowIndex[1] is after last row in grid[0]', 'changed the tabs'],
      ["You can't freeze all visible rows on the sheet.", 'changed the tabs'],
      ['Sorry, it is not possible to delete all non-frozen rows.', 'changed the tabs'],
      [
        'This operation is not supported on a range with a filtered out row.',
        'Turn the filter off',
      ],
      ["You can't perform a paste that partially intersects a merge.", 'Unmerge'],
      ['You are trying to edit a protected cell or object.', 'Ask the owner'],
    ].map(([message, remedy]) => [inBatch(message), remedy]),
  ])('%j', async (reply, remedy) => {
    const { google, space } = await start({ tabs: { [TAB]: [['old']] } });
    google.intercept = (request) => isWrite(request) && reply;
    const { code, stderr } = await space.run(ARGS);
    expect(stderr).toMatch(new RegExp(`^error: gsheet: .*${remedy}`, 'm'));
    expect(stderr).not.toContain('Invalid requests');
    expect(code).toBe(1);
    expect(google.read(TAB)).toEqual([['old']]);
  });

  test.each([
    [{ viewOnly: true }, 'Share the spreadsheet, as an editor, with the service account robot@'],
    [{ tabs: { Huge: { rowCount: 1_000_000, columnCount: 10 } } }, 'Delete old tabs'],
  ])('%j, and the other outputs are still written', async (book, remedy) => {
    const { google, space } = await start(book);
    const { code, stderr } = await space.run(`${ARGS} -output gsheet,csv`);
    expect(stderr).toContain(remedy);
    expect(code).toBe(3);
    expect(google.titles()).toHaveLength(1);
    expect(space.exists('output-2024-08.csv')).toBe(true);
  });

  test("a proxy's page is not taken for an empty workbook", async () => {
    const { google, space } = await start();
    google.intercept = () => ({ headers: { 'content-type': 'text/html' }, body: '<p>Log in</p>' });
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(1);
    expect(stderr).toContain('a reply that cannot be read');
  });
});

describe('reading back', () => {
  test.each([
    [[2, 8], { numberValue: 30.01 }, 'H3 holds 30.01 in place of 30'],
    [[1, 6], { numberValue: 12345678901 }, 'G2 holds 12345678901 in place of "012345678901"'],
    [[2, 21], { numberValue: 0 }, 'V3 holds 0 in place of nothing'],
  ])('finds a wrong cell at %j: exit 3', async ([row, at], userEnteredValue, message) => {
    const { google, space } = await start();
    google.intercept = () => {
      if (google.tab(TAB)) google.tab(TAB).cells[row][at] = { userEnteredValue };
    };
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(3);
    expect(stderr).toContain(message);
    expect(stderr).not.toContain('read them back');
  });

  test('that fails is not a success', async () => {
    const { google, space } = await start();
    google.intercept = () => google.batches.length > 0 && UNAVAILABLE;
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(3);
    expect(stderr).toContain('was written, but could not be read back');
  });
});

describe('a month above the payload advice', () => {
  const COUNT = 2500;
  const large = () =>
    start({
      records: accounts(COUNT),
      tabs: { Main: MAIN, [TAB]: [['old']], 'spendsheet staging 2024-08': [['left over']] },
    });

  test('is staged, so that a reader sees the old month or the new, even when replies are lost', async () => {
    const { google, space } = await large();
    const heights = new Set();
    const losing = faults(isWrite, 'lose', 'lose');
    google.intercept = (request) => {
      heights.add(google.tab(TAB).cells.length);
      return request.body.includes('copyPaste') ? 'lose' : losing(request);
    };
    expect((await space.run(ARGS)).code).toBe(0);
    expect([...heights]).toEqual([1, COUNT + 1]);
    expect(Math.max(...google.requests.map(({ body }) => Buffer.byteLength(body)))).toBeLessThan(
      2_000_000,
    );
    expect(google.titles()).toEqual(['Main', TAB]);
    expect(totals(google)).toEqual(Array.from({ length: COUNT }, (_, index) => index + 1.25));
    expect(google.tab(TAB).cells[COUNT][7]).toMatchObject({
      userEnteredValue: { formulaValue: '=SUM(I2501:T2501)' },
      userEnteredFormat: { numberFormat: { type: 'CURRENCY' } },
    });
  });

  test('that fails half way leaves the old month, and no staging tab', async () => {
    const { google, space } = await large();
    google.intercept = faults(
      isWrite,
      undefined,
      undefined,
      sheetsError(403, 'The caller does not have permission'),
    );
    expect((await space.run(ARGS)).code).toBe(1);
    expect(google.read(TAB)).toEqual([['old']]);
    expect(google.titles()).toEqual(['Main', TAB]);
  });
});
