import { type Decimal, sum, sumOf, ZERO } from '../../model/decimal.js';
import { largestFirst, leading, type Named } from '../../model/leading.js';
import { CREDIT, type Paint, REST, SERIES } from './theme.js';

const SHOWN_PERCENT = 90;
export const OTHER = 'Other';

/** What a chart shows by name, largest first, and what it folds into Other. */
export function fold<Item extends Named>(items: readonly Item[], most: number) {
  const named = items.filter(({ name, amount }) => name !== OTHER && !amount.eq(0));
  const lead = new Set(leading(items, SHOWN_PERCENT).shown);
  // A credit folded into costs would hide both, and folding one series hides only its name.
  const earned = named.filter((item) => lead.has(item) || item.amount.lt(0));
  const alone = named.length === earned.length + 1 && items.every(({ name }) => name !== OTHER);
  const kept = new Set(largestFirst(alone ? named : earned).slice(0, most));
  return {
    shown: [...kept].sort((a, b) => b.amount.cmp(a.amount)),
    rest: items.filter((item) => !kept.has(item)),
  };
}

export interface Timeline {
  readonly name: string;
  /** One for each period. */
  readonly amounts: readonly Decimal[];
}

export interface Series extends Timeline, Paint {
  /** Printed on its bar and in the legend, so that colour is not the only link between them. */
  readonly key: string;
  /** The names behind Other. */
  readonly folded: readonly string[];
}

/** Timelines as the series of a stacked chart: costs, then Other, then credits. */
export function foldedSeries(timelines: readonly Timeline[]): Series[] {
  const { shown, rest } = fold(
    timelines
      .filter(({ amounts }) => amounts.some((amount) => !amount.eq(0)))
      .map((own) => ({ ...own, amount: sum(own.amounts) })),
    SERIES.length,
  );
  const paintOf = ({ amount }: Named, index: number) =>
    amount.lt(0) && index === shown.length - 1 ? CREDIT : (SERIES[index] ?? REST);
  const painted = shown.map((own, index) => ({ ...own, ...paintOf(own, index), folded: [] }));
  const other = rest.slice(0, 1).map(({ amounts }) => ({
    name: OTHER,
    amounts: amounts.map((_, period) => sum(rest.map((own) => own.amounts[period] ?? ZERO))),
    folded: largestFirst(rest).map(({ name }) => name),
    ...REST,
  }));
  return [
    ...painted.filter(({ amount }) => amount.gt(0)),
    ...other,
    ...painted.filter(({ amount }) => amount.lt(0)),
  ].map((series, index) => ({ ...series, key: String(index + 1) }));
}

/** The bars of a ranked chart: those that `fold` keeps, then Other. */
export function foldedBars(items: readonly Named[], most: number) {
  const { shown, rest } = fold(items, most);
  const other = { name: `${OTHER} (${String(rest.length)})`, amount: sumOf(rest), muted: true };
  return [...shown, ...(other.amount.eq(0) ? [] : [other])];
}
