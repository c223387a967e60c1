/** A billing month in UTC, as `YYYY-MM`. Months compare and sort as text. */
export type Month = string & { readonly __brand: 'Month' };

/** How many earlier months a month is compared with. */
export const DEFAULT_HISTORY_MONTHS = 6;

const DAY_MS = 86_400_000;

export function parseMonth(text: string): Month | undefined {
  return /^[12]\d{3}-(0[1-9]|1[0-2])$/.test(text) ? (text as Month) : undefined;
}

export function monthOf(date: Date): Month {
  return date.toISOString().slice(0, 7) as Month;
}

export function startOf(month: Month): Date {
  return new Date(`${month}-01T00:00:00Z`);
}

export function addMonths(month: Month, count: number): Month {
  const date = startOf(month);
  date.setUTCMonth(date.getUTCMonth() + count);
  return monthOf(date);
}

/** Both ends included. */
export function monthRange(first: Month, last: Month): Month[] {
  const months: Month[] = [];
  for (let month = first; month <= last; month = addMonths(month, 1)) months.push(month);
  return months;
}

/** The `count` months before `month`, oldest first. */
export function monthsBefore(month: Month, count: number): Month[] {
  return monthRange(addMonths(month, -count), addMonths(month, -1));
}

export function daysIn(month: Month): number {
  return (startOf(addMonths(month, 1)).getTime() - startOf(month).getTime()) / DAY_MS;
}

export function firstDay(month: Month): string {
  return `${month}-01`;
}

export function lastDay(month: Month): string {
  return `${month}-${String(daysIn(month))}`;
}

/** Whether `days` whole days have passed since the month ended. */
export function endedDaysAgo(month: Month, days: number, now: Date): boolean {
  return now.getTime() >= startOf(addMonths(month, 1)).getTime() + days * DAY_MS;
}

const MONTH_NAMES =
  'January February March April May June July August September October November December';

/** `August`. */
export function monthName(month: Month): string {
  return MONTH_NAMES.split(' ')[startOf(month).getUTCMonth()] ?? month;
}

/** `August 2024`. */
export function monthTitle(month: Month): string {
  return `${monthName(month)} ${month.slice(0, 4)}`;
}
