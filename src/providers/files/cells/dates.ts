import { daysIn, parseMonth } from '../../../model/month.js';
import type { DateOrder } from '../entry.js';

const MONTH_NAMES = [
  /^(jan|jän|ene|gen)/,
  /^(feb|fév|fev)/,
  /^(mar|mär|mrz|mrt|maa)/,
  /^(apr|avr|abr)/,
  /^(may|mai|mei|mag)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|aoû|aou|ago)/,
  /^(sep|set)/,
  /^(oct|okt|ott|out)/,
  /^nov/,
  /^(dec|dez|déc|dic)/,
];

const YEAR_FIRST = /^(\d{4})(?:[-/.年년] ?(\d\d?))(?:[-/.月월] ?(\d\d?)(?!\d)|[月월]?$)/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(?:(\d\d)(?:T.*)?)?(?:\.0+)?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:$|[ ,T])/;
const MONTH_YEAR = /^(\d\d?)[-/.](\d{4})$/;
const NAMED_FIRST = /^(\p{L}{3,})\.?[- ](?:(\d\d?)(?:st|nd|rd|th)?,? )?(\d{4}|\d\d$)/u;
const NAMED_SECOND = /^(\d\d?)\.?[- ](\p{L}{3,})\.?,?[- ](\d{4}|\d\d)(?!\d)/u;
const SERIAL = /^[3-6]\d{4}([.,]\d+)?$/;
const SERIAL_EPOCH_MS = Date.UTC(1899, 11, 30);
const DAY_MS = 86_400_000;

function dayOf(year = '', month: string | number = '', day = '1'): string | undefined {
  const own = parseMonth(`${year.padStart(4, '20')}-${String(month).padStart(2, '0')}`);
  return own && +day >= 1 && +day <= daysIn(own) ? `${own}-${day.padStart(2, '0')}` : undefined;
}

const monthNamed = (name = '') => MONTH_NAMES.findIndex((own) => own.test(name.toLowerCase())) + 1;

/** Whether the order of day and month decides what the text means. */
export function isYearLast(text: string): boolean {
  return YEAR_LAST.test(text);
}

/** The day as written, `YYYY-MM-DD`, with no shift of time zone. A month gives its first day. */
function readDay(text: string, order: DateOrder): string | undefined {
  let match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (match) return dayOf(match[1], match[2], match[3]);
  if ((match = YEAR_LAST.exec(text))) {
    const [, first, , second, year] = match;
    return order === 'day-first' ? dayOf(year, second, first) : dayOf(year, first, second);
  }
  if ((match = MONTH_YEAR.exec(text))) return dayOf(match[2], match[1]);
  const named = text.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
  if ((match = NAMED_FIRST.exec(named))) return dayOf(match[3], monthNamed(match[1]), match[2]);
  if ((match = NAMED_SECOND.exec(named))) return dayOf(match[3], monthNamed(match[2]), match[1]);
  if (/^1\d{9}(\d{3}){0,2}$/.test(text)) return isoDay(Number(text.slice(0, 10)) * 1000);
  return SERIAL.test(text) ? isoDay(SERIAL_EPOCH_MS + parseInt(text) * DAY_MS) : undefined;
}

const isoDay = (ms: number) => new Date(ms).toISOString().slice(0, 10);

/** Minutes since midnight. */
export function readTime(text: string): number {
  const [, hours = 0, minutes = 0, half] =
    /[T ](\d\d?):(\d\d)(?::[\d.]+)? ?([ap]m)?/i.exec(text) ?? [];
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  return hour * 60 + +minutes;
}

export interface DateEvidence {
  readonly dates: Iterable<string>;
  /** Dates that should be a month's first day. */
  readonly firstDays: Iterable<string>;
  /** What the file's publisher writes. */
  readonly usual?: DateOrder | undefined;
}

const ORDERS = ['month-first', 'day-first'] as const;

/** The order of day and month that a file's dates prove, if they prove one. */
export function dateOrder({ dates, firstDays, usual }: DateEvidence): DateOrder | undefined {
  const firsts = [...firstDays].filter(isYearLast);
  const all = [...firsts, ...[...dates].filter(isYearLast)];
  const only = (fits: (order: DateOrder) => boolean) => {
    const fitting = ORDERS.filter(fits);
    return fitting.length === 1 ? fitting[0] : undefined;
  };
  const proven =
    only((order) => all.every((text) => readDay(text, order))) ??
    only((order) => firsts.every((text) => readDay(text, order)?.endsWith('-01')));
  if (proven || !all.every((text) => ORDERS.every((order) => readDay(text, order)))) return proven;
  const likely = all.length > 0 && all.every((text) => /^\d+\./.test(text)) ? 'day-first' : usual;
  // Daily lines that fall in one month only the unusual way round have been respelled, or may be.
  const oneMonth = only(
    (order) => new Set(all.map((text) => readDay(text, order)?.slice(0, 7))).size === 1,
  );
  return !oneMonth || oneMonth === likely ? likely : undefined;
}

/** Every day that the text can mean. Without an order, a date that is valid one way only is clear. */
export function possibleDays(text: string, order: DateOrder | undefined): string[] {
  return [...new Set((order ? [order] : ORDERS).flatMap((own) => readDay(text, own) ?? []))];
}
