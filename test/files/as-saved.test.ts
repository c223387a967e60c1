import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { LIMITS } from '../../src/model/limits.ts';
import { workspace } from '../support/workspace.js';
import {
  ACCOUNT,
  azure,
  csv,
  cur,
  exported,
  from,
  type Line,
  opened,
  SUBSCRIPTION,
} from './bills.ts';

const NAME = { 'lineItem/UsageAccountName': 'Café €' };
const bill = (costs = ['1234.5', '-20.25', '1000'], more: Line = {}, options = {}) =>
  csv(
    costs.map((cost) => cur(cost, { ...NAME, ...more })),
    options,
  );
const CLEAN = bill();
const [HEADER, ...LINES] = CLEAN.trimEnd().split('\n');
const period = (date: string) => bill(undefined, { 'bill/BillingPeriodStartDate': date });
const account = (id: string) => bill(undefined, { 'lineItem/UsageAccountId': id });
const bytes = (text: string) => Buffer.from(text);
const halved = (whole: Uint8Array) => whole.subarray(0, whole.length - 30);

const SAME = {
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16 and tabs': Buffer.from(`\ufeff${bill(undefined, {}, { delimiter: '\t' })}`, 'utf16le'),
  'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
  'Windows-1252': Buffer.from(CLEAN.replaceAll('€', '\x80'), 'latin1'),
  'semicolons and decimal commas': bill(['1.234,50', '-20,25', '1.000'], {}, { delimiter: ';' }),
  'thousands marks and brackets': bill(['$1,234.50', '($20.25)', '1,000']),
  'spaces, signs and a trailing minus': bill(['1\u202f234,50 USD', '20,25-', "1'000"]),
  'title rows': `sep=,\nBill of 2024,\n\n${CLEAN}`,
  'empty rows': `${HEADER}\n\n${LINES.join('\n,,,,,,,,\n  \n')}\n\n`,
  'mixed line ends': `${HEADER}\r\n${LINES[0]}\n${LINES[1]}\r${LINES[2]}`,
  'spaces after commas': CLEAN.replaceAll(',', ', '),
  'a header in capitals': [HEADER!.toUpperCase(), ...LINES].join('\n'),
  'a repeated header': [HEADER, LINES[0], HEADER, LINES[1], LINES[2]].join('\n'),
  'a totals row': `${CLEAN}Total,,,,,,2214.25,,\n`,
  'a day-first date': period('01/08/2024 00:00'),
  'a month-first date': period('8/1/24 12:00 AM'),
  'a dotted date': period('01.08.2024'),
  'a month by name': period('Aug-24'),
  'a period in another time zone': period('2024-07-31T20:00:00-04:00'),
  'full-width digits': period('２０２４-０８-０１'),
  'a serial date': period('45505'),
  'mixed dates': [
    HEADER,
    LINES[0],
    ...LINES.slice(1).map((line) => line.replace('2024-08-01T00:00:00Z', '8/1/2024')),
  ].join('\n'),
  'an id without its zero': account('12345678901'),
  'an id with all its digits in an exponent': account('1.2345678901E+10'),
  'an id guarded as a formula': account('="012345678901"'),
  gzip: gzipSync(CLEAN),
  'JSON in Windows-1252': Buffer.from(
    JSON.stringify([cur('2214.25', NAME)]).replace('€', '\x80'),
    'latin1',
  ),
  'two gzip members': Buffer.concat([gzipSync(CLEAN.slice(0, 300)), gzipSync(CLEAN.slice(300))]),
  zip: zipSync({ 'a/bill.csv.gz': gzipSync(CLEAN), '__MACOSX/._bill.csv': bytes('x') }),
};

test.each(Object.entries(SAME))('a bill saved with %s gives the same sheet', async (_, content) => {
  const { code, rows, totals } = await from({ bill: content });
  expect({ code, totals }).toEqual({ code: 0, totals: { [ACCOUNT]: '2214.25' } });
  expect(rows).toMatchObject([{ 'Account Name': 'Café €', Compute: '2214.25' }]);
});

const corrupt = zipSync({ 'a.csv': [bytes(CLEAN), { level: 0 }] });
corrupt[Buffer.from(corrupt).indexOf('1234.5')] = 0x39;

const REFUSED: Record<string, [string | Uint8Array, string]> = {
  'an amount that is a word': [
    bill(['1', 'n/a']),
    'bill, line 3: lineItem/UnblendedCost is "n/a", which is not an amount',
  ],
  NaN: [bill(['NaN']), 'line 2: lineItem/UnblendedCost is "NaN"'],
  'an amount after a cell of two lines': [
    bill(['1', '#REF!'], { note: 'a\nb' }),
    'line 4: lineItem/UnblendedCost is "#REF!"',
  ],
  'a mark that could be either': [
    bill(['1,234', '5']),
    'line 2: lineItem/UnblendedCost is "1,234", in which the mark could be',
  ],
  'a point that could be either': [
    bill(['1.234'], {}, { delimiter: ';' }),
    'is "1.234", in which the mark could be',
  ],
  'a rounded id': [
    account('1.23E+11'),
    'line 2: lineItem/UsageAccountId is "1.23E+11", an id that a spreadsheet has rounded',
  ],
  'a date that is none': [
    period('soon'),
    'line 2: bill/BillingPeriodStartDate is "soon", which is not a date',
  ],
  'a line with no period': [
    `${CLEAN}${LINES[0]!.replace('2024-08-01T00:00:00Z', '')}`,
    'line 5: bill/BillingPeriodStartDate is empty',
  ],
  'a period with day and month swapped': [period('2024-01-08'), 'swapped its day and month'],
  'days that could be months': [
    csv(['01/08/2024', '02/08/2024'].map((Date) => azure('1', { Date }))),
    'line 2: Date is "01/08/2024", which could be in 2024-01 or 2024-08',
  ],
  'days that a spreadsheet swapped': [
    csv(['08/21/2024', '2024-03-08'].map((Date) => azure('1', { Date }))),
    'line 3: Date is "2024-03-08", but the other dates show',
  ],
  'days that a spreadsheet dotted': [
    csv(['08.03.2024', '08.04.2024'].map((Date) => azure('1', { Date }))),
    'could be in 2024-08 or 2024-03',
  ],
  'a word for an amount in JSON': [
    [cur('1'), cur('n/a')].map((line) => JSON.stringify(line)).join('\n'),
    'bill, line 2: an amount is "n/a"',
  ],
  'an unquoted thousands mark': [
    CLEAN.replace('1234.5', '1,234.5'),
    'line 2 has 10 cells, but the header has 9',
  ],
  'an unquoted thousands mark before an empty cell': [
    bill(['5', '1234.5'], { note: '' }).replace('1234.5', '1,234.5'),
    'line 3 has 11 cells',
  ],
  'an unquoted thousands mark in its first line': [
    bill(['1234.5', '5'], { note: '' }).replace('1234.5', '1,234.5'),
    'line 2 has 11 cells',
  ],
  'two cost columns': [
    bill(['5'], { 'LINEITEM/UNBLENDEDCOST': '6' }),
    'it has two columns lineItem/UnblendedCost',
  ],
  'a last line that is cut off': [CLEAN.slice(0, -15), 'line 4 has 7 cells'],
  'a quote that never ends': [`${CLEAN}"a,b\n`, 'it ends inside a quoted cell'],
  'a missing cost column': [
    CLEAN.replace('UnblendedCost', 'Other'),
    'has no column lineItem/UnblendedCost',
  ],
  'nothing in it': ['', 'it is empty'],
  'a cut-off gzip': [halved(gzipSync(CLEAN)), 'bill: the archive is cut off or damaged'],
  'a cut-off zip': [
    halved(zipSync({ 'a.csv': bytes(CLEAN) })),
    'bill: the archive is cut off or damaged',
  ],
  'a changed byte in a zip': [corrupt, 'a checksum is wrong'],
  'cut-off Parquet': ['PAR1 and no more', 'bill: it is cut off or damaged'],
  'cut-off JSON': ['[{"cost": 1}, {"cost', 'bill: it is cut off or damaged'],
};

test.each(Object.entries(REFUSED))('a bill with %s is refused', async (_, [content, message]) => {
  const { code, stderr } = await from({ bill: content });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(code).toBe(1);
});

test('an empty amount is not a silent zero', async () => {
  const run = await from({ bill: bill(['1', '']) });
  expect(run.code).toBe(3);
  expect(run.finding('empty-amounts')?.message).toContain(
    '1 line with nothing under lineItem/UnblendedCost',
  );
});

test('a totals row that disagrees does not tie out', async () => {
  expect(await from({ bill: `${CLEAN},,,,,,3000,,\n` })).toMatchObject({
    code: 3,
    totals: { [ACCOUNT]: '2214.25' },
  });
});

test('spaces after commas do not pass for an invoice id', async () => {
  const { rows } = await from({
    bill: bill(['1'], { 'bill/InvoiceId': '' }).replaceAll(',', ', '),
  });
  expect(rows[0]?.Status).toBe('provisional');
});

test('text in another code page gets a warning', async () => {
  const run = await from({
    bill: Buffer.from(csv([azure('1', { SubscriptionName: '\xc4\xee\xec' })]), 'latin1'),
  });
  expect(run.finding('encoding-assumed')?.severity).toBe('warning');
});

test('settings decide what a file leaves open', async () => {
  const lines = [azure('1.234', { Date: '01/08/2024', SubscriptionName: '\xc4\xee\xec' })];
  const config =
    'configuration:\n  files: { path: bill.csv, dates: day-first, decimal: comma, encoding: windows-1251 }\n';
  const run = await from({
    'accounts.yaml': config,
    'bill.csv': Buffer.from(csv(lines), 'latin1'),
  });
  expect(run.totals).toEqual({ [SUBSCRIPTION]: '1234' });
  expect(run.rows[0]?.['Account Name']).toBe('Дом');
});

test('a workbook has numbers, dates and other sheets', async () => {
  const date = { value: new Date('2024-08-01T00:00:00Z'), format: 'dd/mm/yyyy' };
  const header = [
    'lineItem/UsageAccountId',
    'bill/BillingPeriodStartDate',
    'lineItem/UnblendedCost',
    'lineItem/CurrencyCode',
    'lineItem/UsageAccountName',
  ];
  const data = [
    ['August'],
    [],
    header,
    [12345678901, date, 1.234, 'USD', 'R&D'],
    [12345678901, date, '2,5', 'USD'],
  ];
  const book = (rows: unknown[]) =>
    writeXlsx([
      { sheet: 'Notes', data: [['a', 'b']] },
      { sheet: 'Bill', data: rows },
    ] as never).toBuffer();
  const run = await from({ 'bill.xlsx': await book(data) });
  expect(run.totals).toEqual({ [ACCOUNT]: '3.734' });
  expect(run.rows[0]?.['Account Name']).toBe('R&D');
  const bad = await from({ 'bill.xlsx': await book([...data, [12345678901, date, 'tbc', 'USD']]) });
  expect(bad.stderr).toContain('bill.xlsx (sheet Bill), line 6: lineItem/UnblendedCost is "tbc"');
});

test('quotes, spaces and brackets in a path or a header stay text', async () => {
  const name = `it's "a" bill [1] (2) *?{x}'); --/billing_period=x/c0=1/a.csv`;
  const decoy = name.replace('[1]', '1');
  const space = workspace({ [name]: bill(['5'], { 'x"\'); --': 'y' }), [decoy]: bill(['7']) });
  expect((await exported(space, ['--from', name])).totals).toEqual({ [ACCOUNT]: '5' });
});

test('a clean file is scanned once, as it is, for its months and all its statements', async () => {
  const log: string[] = [];
  const files = opened(workspace({ bill: CLEAN }).path('bill'), {
    debug: true,
    log: (line: string) => log.push(line),
  });
  expect(await files.months()).toEqual(['2024-08']);
  expect(await files.pull(['2024-07', '2024-08'])).toHaveLength(2);
  expect(await files.source.check!(files.context)).toBe('1 file with charges for 2024-08');
  expect(log).toEqual([expect.stringMatching(/GROUP BY/)]);
});

describe('limits', () => {
  const blank = Buffer.alloc(24e6, '\n');
  test.each([
    ['gzip', () => gzipSync(blank)],
    ['zip', () => zipSync({ 'a.csv': blank })],
  ])('a %s may not unpack without end', async (_, pack) => {
    const { code, stderr } = await from({ bill: pack() });
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining(`over ${LIMITS.archiveExpansion} times its size`),
    ]);
  });

  test('archives may not nest without end', async () => {
    const nested = [1, 2, 3].reduce<Uint8Array>(
      (inner) => zipSync({ 'a.zip': inner }),
      bytes(CLEAN),
    );
    expect((await from({ bill: nested })).stderr).toContain('an archive within archives');
  });

  test('a line may be long, but not without end', async () => {
    const withNote = (size: number) => from({ bill: bill(['1'], { note: 'x'.repeat(size) }) });
    expect((await withNote(3e6)).totals).toEqual({ [ACCOUNT]: '1' });
    expect((await withNote(LIMITS.lineBytes + 1)).stderr).toContain(
      'line 2 is longer than the limit of 16 MiB',
    );
    expect((await from({ bill: 'x'.repeat(LIMITS.lineBytes + 1) })).stderr).toContain(
      'line 1 is longer than the limit',
    );
  }, 60_000);
});

test('temporary files are gone after success, failure and Ctrl-C', async () => {
  const space = workspace({
    good: gzipSync(SAME['title rows']),
    bad: gzipSync(bill(['x'])),
    'tmp/.keep': '',
  });
  const env = { TMPDIR: space.path('tmp') };
  const stop = new AbortController();
  let during: string[] = [];
  const onStderr = (text: string) => {
    if (!text.includes('GROUP BY')) return;
    during = space.list('tmp');
    stop.abort();
  };
  const codes = [
    (await exported(space, '--from good', { env })).code,
    (await exported(space, '--from bad', { env })).code,
    (await exported(space, '--from good -debug', { env, signal: stop.signal, onStderr })).code,
  ];
  expect(codes).toEqual([0, 1, 130]);
  expect([during.length, space.list('tmp')]).toEqual([2, ['.keep']]);
});

test('--from alone loads no schema library and no cloud SDK', async () => {
  const space = workspace({
    'bill.csv': CLEAN,
    'hooks.mjs': `export const resolve = (name, context, next) =>
      /^(zod|js-yaml|@aws-sdk)/.test(name) ? Promise.reject(new Error(name)) : next(name, context);`,
    'register.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
  });
  const { code, stderr } = await space.spawn('--from bill.csv', {
    nodeArgs: ['--import', './register.mjs'],
  });
  expect([code, stderr]).toEqual([0, expect.stringContaining('2,214.25 USD')]);
}, 30_000);
