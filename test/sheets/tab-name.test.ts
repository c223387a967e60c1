import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Month } from '../../src/model/month.ts';
import { tabName, templateFault } from '../../src/sinks/gsheet/tab-name.ts';

const SEPTEMBER = '2024-09' as Month;

describe('a Go layout', () => {
  // Each is what Go's time.Format gives for Sunday 2024-09-01 00:00:00 UTC.
  test.each(
    Object.entries({
      'Raw Data 01/2006': 'Raw Data 09/2024',
      '200601': '202409',
      '2006.01': '2024.09',
      raw_2006_01: 'raw_2024_09',
      FY06: 'FY24',
      Janet: 'Janet',
      JanX: 'SepX',
      Januaryx: 'Septemberx',
      JAN: 'JAN',
      'Monthly 01': 'Monthly 09',
      Mondays: 'Sundays',
      '007': '007',
      FY25: 'FY10',
      Q1: 'Q9',
      'Q3 2006': 'Q12 2024',
      '2025': '1010',
      '2016': '1096',
      EC2: 'EC1',
      S3: 'S12',
      'Top 100': 'Top 900',
      'v1.0': 'v9.0',
      raw_2: 'raw 1',
      __2006: '245024',
      '2006-07': '2024+00',
      RPM: 'RAM',
      Development: 'Develoament',
      'Mon MST 02 03 04 05 002 15 4 5': 'Sun UTC 01 12 00 00 245 00 0 0',
      '-070000 -07:00:00 -0700 -07:00': '+000000 +00:00:00 +0000 +00:00',
      'Z070000 Z07:00:00 Z0700 Z07:00 Z07': 'Z Z Z Z Z',
      'a.000 b.999 c,99 d,0': 'a.000 b c d,0',
    }),
  )('%s gives %s', (template, name) => {
    expect(tabName(template, SEPTEMBER)).toBe(name);
  });

  test('pads the day of the year, and counts a leap day', () => {
    expect(tabName('002|__2', '2023-02' as Month)).toBe('032| 32');
    expect(tabName('002', '2024-03' as Month)).toBe('061');
  });
});

test('with placeholders, digits and words stay as written', () => {
  expect(tabName('FY25 EC2 Monday {MMM} {MMMM} {M} {MM}/{YY} {YYYY}', SEPTEMBER)).toBe(
    'FY25 EC2 Monday Sep September 9 09/24 2024',
  );
});

test.each([
  ['{yyyy}-{mm}', 'unknown placeholder {yyyy}'],
  ['{YYYY} {team}', 'unknown placeholder {team}'],
  ['Raw {month}', 'unknown placeholder {month}'],
  [`${'x'.repeat(92)}January`, '1 to 100 characters'],
  ['.999', '1 to 100 characters'],
])('%s is refused', (template, fault) => {
  expect(templateFault(template)).toContain(fault);
});

describe('for any month', () => {
  const SETTINGS = { seed: 20240901, numRuns: 300 };
  const months = fc.record({
    year: fc.integer({ min: 1970, max: 2999 }),
    month: fc.integer({ min: 1, max: 12 }),
  });
  const nameOf = (template: string, { year, month }) =>
    tabName(template, `${year}-${String(month).padStart(2, '0')}` as Month);
  const PARTS = [
    { go: '2006', braced: '{YYYY}', options: { year: 'numeric' } },
    { go: '06', braced: '{YY}', options: { year: '2-digit' } },
    { go: '01', braced: '{MM}', options: { month: '2-digit' } },
    { go: '1', braced: '{M}', options: { month: 'numeric' } },
    { go: 'Jan', braced: '{MMM}', options: { month: 'short' } },
    { go: 'January', braced: '{MMMM}', options: { month: 'long' } },
  ].map((part) => ({
    ...part,
    intl: new Intl.DateTimeFormat('en-US', { ...part.options, timeZone: 'UTC' }),
  }));
  const pieces = (literal) =>
    fc.array(fc.tuple(fc.constantFrom(...PARTS), literal), { minLength: 1, maxLength: 6 });

  test.each([
    ['go', fc.constantFrom(' ', '/', "'s ", ' Raw Data ', '–', ' $& ')],
    ['braced', fc.string({ unit: 'grapheme' }).filter((text) => !/[{}]/.test(text))],
  ])('a %s template agrees with Intl, and keeps the text between', (style, literal) => {
    fc.assert(
      fc.property(months, pieces(literal), (when, parts) => {
        const date = Date.UTC(when.year, when.month - 1);
        expect(nameOf(parts.map(([part, text]) => part[style] + text).join(''), when)).toBe(
          parts.map(([part, text]) => part.intl.format(date) + text).join(''),
        );
      }),
      SETTINGS,
    );
  });

  test('whatever else a template holds, its month and year keep two months apart', () => {
    const noise = fc.string({ unit: fc.constantFrom(...'0123456789_-Z:.,JanMoPpm {}') });
    fc.assert(
      fc.property(noise, months, months, (text, a, b) => {
        fc.pre(a.year !== b.year || a.month !== b.month);
        const template = `${text} 01/2006`;
        fc.pre(!templateFault(template) && !/\{M+\}/.test(text));
        expect(nameOf(template, a)).not.toBe(nameOf(template, b));
      }),
      SETTINGS,
    );
  });
});
