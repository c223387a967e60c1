import { expect, test } from 'vitest';
import { ARGS, faults, isWrite, MAIN, start, TAB } from './start.js';

// What the formulas work out to is checked in LibreOffice, by the extended tests.

const LISTED = `cloud_providers:
  AWS:
    Payments: [{ accountid: '012345678901', description: '=shop' }]
    Data: [{ accountid: '222222222222' }]
`;
const labels = (google, title: string) =>
  google
    .read(title)
    .slice(5)
    .map((row) => [row[0], ...row.slice(14)].filter(Boolean).join('|'));

test('builds accounts by team over twelve months, with a chart, and the next run refreshes it', async () => {
  const { aws, google, space } = await start({
    yaml: LISTED,
    gsheet: { mainSheetName: 'Spend' },
    locale: 'de_DE',
  });
  const { code, stderr } = await space.run('workbook');
  expect(code).toBe(0);
  expect(stderr).toContain(
    'Added the main sheet "Spend", with 2 accounts from 2024-01 to 2024-12: https://',
  );
  expect(stderr).toContain(
    'It shows amounts in USD. If your bills are in another currency, type its code in Q6.',
  );
  expect([google.titles(), google.batches.length, aws.requests]).toEqual([
    ['Spend', 'Sheet1'],
    1,
    [],
  ]);

  expect(labels(google, 'Spend')).toEqual([
    'USD',
    'Data',
    'Amazon 222222222222|Amazon|222222222222',
    'Payments',
    '=shop|Amazon|012345678901',
    'Other accounts',
  ]);
  const formulas = google.read('Spend', 'FORMULA');
  expect(formulas[1].slice(1)).toEqual(
    '01 02 03 04 05 06 07 08 09 10 11 12'.split(' ').map((month) => `Raw Data ${month}/2024`),
  );
  expect(formulas[9][8]).toContain(`(INDIRECT("'"&I$2&"'!G:G")=$P10)`);
  expect(google.read('Spend').flat()).not.toContain('#ERROR!');
  const [chart] = google.tab('Spend').charts;
  expect(
    chart.spec.basicChart.series.map(({ series }) => series.sourceRange.sources[0].startRowIndex),
  ).toEqual([6, 8, 10]);

  expect((await space.run(ARGS)).stderr).toContain('Refreshed I4:I11 of "Spend"');
});

test('never overwrites a sheet, but builds another beside it', async () => {
  const { google, space } = await start({ yaml: LISTED, tabs: { Main: MAIN } });
  for (const args of ['workbook', 'workbook --sheet MAIN']) {
    const { code, stderr } = await space.run(args);
    expect(code).toBe(1);
    expect(stderr).toContain('already has a sheet "Main", and it is never overwritten');
  }
  expect((await space.run(['workbook', '--sheet', TAB])).code).toBe(2);
  expect((await space.run('workbook --sheet Next --dry-run')).stderr).toContain(
    'Would add the main sheet "Next"',
  );
  expect(google.requests.filter(isWrite)).toEqual([]);

  const { stderr } = await space.run('workbook --sheet Next -month 2025-04');
  expect(stderr).toMatch(/from 2025-04 to 2026-03[^]*put mainSheetName: "Next"/);
  expect(google.read('Main', 'FORMULA')).toEqual(MAIN);
});

test('takes accounts and currencies from the newest raw tab, and keeps currencies apart', async () => {
  const { google, space } = await start({
    yaml: '  manual: { provider: Hetzner, account: box, amount: "9", currency: EUR, team: Data }',
  });
  await space.run(ARGS);
  expect((await space.run('workbook')).stderr).not.toContain('It shows amounts in');
  expect(labels(google, 'Cloud spend')).toEqual([
    ...[
      'USD',
      'Unassigned',
      'payments-prod|Amazon|012345678901',
      'Amazon 222222222222|Amazon|222222222222',
      'Other accounts',
      '',
    ],
    ...['EUR', 'Data', 'Hetzner box|Hetzner|box', 'Other accounts'],
  ]);
});

test('after a lost reply, the sheet is there once', async () => {
  const { google, space } = await start({ yaml: LISTED });
  google.intercept = faults(isWrite, 'lose');
  expect((await space.run('workbook')).code).toBe(0);
  expect(google.requests.filter(isWrite)).toHaveLength(1);
});

test('says what it lacks', async () => {
  const { space } = await start();
  expect(await space.run('workbook')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('List them under cloud_providers'),
  });
  space.write('accounts.yaml', LISTED);
  expect(await space.run('workbook')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('names no spreadsheet'),
  });
});
