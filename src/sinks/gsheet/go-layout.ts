import { type Month, monthName, startOf } from '../../model/month.js';

const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const DAY_MS = 86_400_000;
const FRACTION_DIGITS = 9;

// In the order in which Go tries them at each position.
const TOKEN =
  /January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|0[1-6]|002|15|1|2006|2|_2(?!006)|__2|[345]|PM|pm|[-Z]07(?:0000|:00:00|00|:00)?|[.,](?:0+|9+)(?!\d)/g;
const OF_THE_MONTH = new Set(['January', 'Jan', '01', '1', '2006', '06']);

/** What Go's `time.Format` gives for midnight UTC on the first day of `month`. */
export function formatGoLayout(layout: string, month: Month): string {
  const values = tokenValues(month);
  return layout.replace(TOKEN, (token) => {
    if (token.startsWith('Z')) return 'Z';
    if (token.startsWith('-')) return `+00${token.slice(3)}`;
    if (/^[.,]/.test(token)) return token.endsWith('9') ? '' : token.slice(0, FRACTION_DIGITS + 1);
    return values[token] ?? token;
  });
}

/** The parts that Go reads as a day, a time or a zone: in a monthly name, mostly by accident. */
export function strayTokens(layout: string): string[] {
  return (layout.match(TOKEN) ?? []).filter((token) => !OF_THE_MONTH.has(token));
}

function tokenValues(month: Month): Readonly<Record<string, string>> {
  const start = startOf(month);
  const weekday = WEEKDAYS[start.getUTCDay()] ?? '';
  const dayOfYear = String((start.getTime() - Date.UTC(start.getUTCFullYear())) / DAY_MS + 1);
  return {
    January: monthName(month),
    Jan: monthName(month).slice(0, 3),
    '01': month.slice(5),
    '1': String(start.getUTCMonth() + 1),
    '2006': month.slice(0, 4),
    '06': month.slice(2, 4),
    Monday: weekday,
    Mon: weekday.slice(0, 3),
    '02': '01',
    _2: ' 1',
    '2': '1',
    '002': dayOfYear.padStart(3, '0'),
    __2: dayOfYear.padStart(3),
    '15': '00',
    '03': '12',
    '3': '12',
    '04': '00',
    '4': '0',
    '05': '00',
    '5': '0',
    PM: 'AM',
    pm: 'am',
    MST: 'UTC',
  };
}
