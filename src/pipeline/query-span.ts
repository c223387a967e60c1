import type { StoredMonth } from '../history/stored-month.js';
import { groupBy, unique } from '../model/collections.js';
import { UsageError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import {
  addMonths,
  endedDaysAgo,
  firstDay,
  type Month,
  monthOf,
  monthRange,
} from '../model/month.js';
import type { Question } from '../model/query.js';
import type { SplitLine } from '../model/report-detail.js';
import { addDays, type Coverage, daysOf, type Span } from '../postprocess/query/calendar.js';
import { billedDay } from '../postprocess/query/facts.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';

const DEFAULT_MONTHS = 6;
const DEFAULT_DAYS = 30;

export interface SpanOptions {
  readonly months?: readonly Month[] | undefined;
  readonly last?: number | undefined;
  readonly from?: readonly string[] | undefined;
  readonly offline?: boolean | undefined;
}

const dayOf = (date: Date) => date.toISOString().slice(0, 10);

/** The periods that a query is about, and the months to read for them. */
export async function spanOf(
  { daily, costType }: Question,
  options: SpanOptions,
  sources: readonly Source[],
  context: RunContext,
): Promise<Span & { readonly months: readonly Month[]; readonly before?: Month | undefined }> {
  const { months: given, last } = options;
  const [today, thisMonth] = [dayOf(context.now()), monthOf(context.now())];
  const named = given !== undefined || last !== undefined;
  const monthly = (months: readonly Month[]) => {
    const [only, second] = months;
    return {
      months,
      periods: months,
      named,
      before: only && !second ? addMonths(only, -1) : undefined,
    };
  };
  if (given && !daily) return monthly(given);
  if (given)
    return { months: given, periods: given.flatMap(daysOf).filter((day) => day <= today), named };

  // Files end where they end; a service is taken to have everything up to now.
  const real = sources.filter(({ kind }) => kind !== 'manual');
  const held: Month[] = [];
  if (!options.offline && real.every((source) => source.availableMonths !== undefined)) {
    for (const source of real)
      held.push(...((await source.availableMonths?.(costType, context)) ?? []));
  }
  const latest = daily || options.from ? thisMonth : addMonths(thisMonth, -1);
  const newest = held
    .filter((month) => month <= latest)
    .sort()
    .at(-1);
  const length = last ?? (daily ? DEFAULT_DAYS : DEFAULT_MONTHS);
  if (length > LIMITS.months * (daily ? 28 : 1)) {
    throw new UsageError(
      `--last ${String(length)} is over the limit of ${String(LIMITS.months)} months. Ask for fewer.`,
    );
  }
  if (!daily) return monthly(monthRange(addMonths(newest ?? latest, 1 - length), newest ?? latest));

  const yesterday = addDays(today, -1);
  const start = addDays(newest ? firstDay(newest) : yesterday, 1 - length);
  const months = monthRange(monthOf(new Date(start)), newest ?? monthOf(new Date(yesterday)));
  const periods = months.flatMap(daysOf).filter((day) => day <= yesterday);
  return { months, periods, most: length, named };
}

/** Billing files may hold one cloud for a month and not another, so each counts apart. */
export function originOf({ name, kind }: Source, provider: string): string {
  return kind === 'files' ? `${provider} in ${name}` : name;
}

/** Which periods a source has. `lines` are the sheet's, split by day for a daily question. */
export function coveragesOf(
  source: Source,
  known: readonly StoredMonth[],
  { lines, daily }: { readonly lines: readonly SplitLine[]; readonly daily: boolean },
): Coverage[] {
  const isFiles = source.kind === 'files';
  const entries = known.flatMap((stored) =>
    (isFiles ? unique(stored.statement.lines.map(({ provider }) => provider)) : ['']).map(
      (provider) => ({ ...stored, provider }),
    ),
  );
  return [...groupBy(entries, ({ provider }) => provider)].map(([provider, own]) => {
    const [held, unfinished] = [new Set<string>(), new Set<string>()];
    for (const { statement, pulledAt } of own) {
      const { month, settled } = statement;
      const running = !endedDaysAgo(month, 0, pulledAt);
      if (!daily) {
        held.add(month);
        if (running) unfinished.add(month);
        continue;
      }
      // An export that may still grow says nothing of the days after its last line.
      const dated = (isFiles && !settled ? lines : []).filter(
        (line) => line.month === month && line.source === source.name && line.provider === provider,
      );
      const end = unique(dated.map(billedDay)).sort().at(-1) ?? dayOf(pulledAt);
      for (const day of daysOf(month)) if (day <= end) held.add(day);
      if (running) unfinished.add(end);
    }
    return {
      origin: originOf(source, provider),
      held,
      unfinished,
      incidental: source.kind === 'manual',
    };
  });
}
