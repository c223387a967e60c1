import { groupBy, unique } from '../../model/collections.js';
import type { Finding } from '../../model/finding.js';
import { firstDay, lastDay, type Month } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import type { Calendar } from './figures.js';

const DAY_MS = 86_400_000;

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
}

export function daysOf(month: Month): string[] {
  const days: string[] = [];
  for (let day = firstDay(month); day <= lastDay(month); day = addDays(day, 1)) days.push(day);
  return days;
}

/** What one source has for one cloud. */
export interface Coverage {
  readonly origin: string;
  /** The periods that it has, in whole or in part. */
  readonly held: ReadonlySet<string>;
  /** Of those, the ones that had not ended when they were read. */
  readonly unfinished: ReadonlySet<string>;
  /** Typed-in costs are there for every month, so they are no sign that anything else is. */
  readonly incidental: boolean;
}

export interface Span {
  /** Consecutive. */
  readonly periods: readonly string[];
  /** How many of the newest to keep. */
  readonly most?: number | undefined;
  readonly before?: string | undefined;
  /** The user named the periods, so one that is absent must be pointed out. */
  readonly named: boolean;
}

/** The span without the ends that no source has, and a finding for each gap. */
export function calendarOf(span: Span, coverages: readonly Coverage[]) {
  const telling = coverages.some(({ incidental }) => !incidental)
    ? coverages.filter(({ incidental }) => !incidental)
    : coverages;
  const isHeld = (period: string) => telling.some(({ held }) => held.has(period));
  const upToLast = span.periods.slice(0, span.periods.findLastIndex(isHeld) + 1);
  const wanted = upToLast.slice(-(span.most ?? Infinity));
  const periods = wanted.slice(Math.max(wanted.findIndex(isHeld), 0));
  const kept = new Set(periods);
  const byOrigin = groupBy(coverages, ({ origin }) => origin);
  const calendar: Calendar = {
    periods,
    before: span.before,
    covers: (origin, period) =>
      (byOrigin.get(origin) ?? []).some(
        (own) => own.held.has(period) && !own.unfinished.has(period),
      ),
  };

  const findings: Finding[] = [];
  const tell = (
    code: string,
    severity: Finding['severity'],
    some: readonly string[],
    words: (list: string) => string,
  ) => {
    if (some.length > 0) findings.push({ code, severity, message: words(listed(some, 4)) });
  };
  tell(
    'periods-absent',
    'note',
    span.named ? (span.most ? wanted : span.periods).filter((period) => !kept.has(period)) : [],
    (list) => `No source has anything for ${list}.`,
  );
  for (const { origin, held } of telling) {
    tell(
      'periods-lacking',
      'warning',
      periods.filter((period) => !held.has(period)),
      (list) =>
        `${origin} has nothing for ${list}. Totals are without it, and the averages and trends that it is part of skip those periods.`,
    );
  }
  tell(
    'period-running',
    'note',
    unique(telling.flatMap(({ unfinished }) => [...unfinished])).filter((one) => kept.has(one)),
    (list) =>
      `${list} had not ended when it was read. It counts in totals, but not in averages and trends.`,
  );
  return { calendar, findings };
}
