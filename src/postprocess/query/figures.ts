import { type Decimal, decimal, percentOf, sum, sumOf, ZERO } from '../../model/decimal.js';
import { sumsBy } from '../../model/leading.js';
import { NO_CURRENCY, roundMoney } from '../../model/money.js';
import type { AnswerRow, Figures, PeriodCost } from '../../model/query.js';

const STABLE_PERCENT = decimal('0.1');

/** Spend in one period, and the source and cloud that it came from. */
export interface Fact extends AnswerRow {
  readonly origin: string;
}

export interface Calendar {
  readonly periods: readonly string[];
  /** The period before the first, where it was read for the change alone. */
  readonly before: string | undefined;
  /** Whether an origin has the whole of a period, so that its silence means nothing was spent. */
  covers(origin: string, period: string): boolean;
}

export function figuresOf(name: string, facts: readonly Fact[], calendar: Calendar): Figures {
  const { periods, before } = calendar;
  const sums = sumsBy(facts, (fact) => fact.period);
  const origins = [...new Set(facts.map(({ origin }) => origin))];
  const whole = (period: string | undefined, position: number) =>
    period !== undefined && origins.every((origin) => calendar.covers(origin, period))
      ? [{ period, position, amount: sums.get(period) ?? ZERO }]
      : [];
  const points = periods.flatMap(whole);
  const costs = periods.map((period, index) => sums.get(period) ?? whole(period, index)[0]?.amount);

  const average = points.length > 0 ? sumOf(points).div(points.length) : undefined;
  const trend = points.length > 1 && average ? trendOf(points, average) : undefined;
  const last = points.at(-1);
  const [previous] = last ? whole(periods[last.position - 1] ?? before, last.position - 1) : [];
  const difference = last && previous && last.amount.minus(previous.amount);
  // A change from less than a cent is no percentage that anyone can use.
  const isDust = (amount: Decimal) => roundMoney(amount, facts[0]?.currency ?? NO_CURRENCY).eq(0);
  const extreme = (sign: number): PeriodCost | undefined =>
    points.toSorted((a, b) => b.amount.cmp(a.amount) * sign)[0];
  return {
    name,
    amount: sum(costs.flatMap((cost) => cost ?? [])),
    costs,
    average,
    trend,
    stable: trend?.abs().lt(STABLE_PERCENT) ?? false,
    highest: extreme(1),
    lowest: extreme(-1),
    change: difference && {
      period: last.period,
      before: previous.period,
      amount: difference,
      percent: isDust(previous.amount) ? undefined : percentOf(difference, previous.amount),
    },
  };
}

/** Least squares over the periods' positions, so that a gap keeps its width. */
function trendOf(
  points: readonly { readonly position: number; readonly amount: Decimal }[],
  average: Decimal,
): Decimal | undefined {
  // Offsets from the mean position, times the count so that they stay whole.
  const middle = points.reduce((total, { position }) => total + position, 0);
  const offset = (position: number) => position * points.length - middle;
  const slope = sum(points.map(({ position, amount }) => amount.times(offset(position))))
    .times(points.length)
    .div(points.reduce((total, { position }) => total + offset(position) ** 2, 0));
  if (slope.eq(0)) return ZERO;
  return average.eq(0) ? undefined : slope.times(100).div(average.abs());
}
