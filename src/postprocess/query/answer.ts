import { compareText, groupBy } from '../../model/collections.js';
import { sumOf } from '../../model/decimal.js';
import { largestFirst, leading } from '../../model/leading.js';
import type { Answer, Group, Ranking } from '../../model/query.js';
import { count } from '../../model/wording.js';
import { type Calendar, type Fact, figuresOf } from './figures.js';

const SHOWN_PERCENT = 95;
const MOST_SUBGROUPS = 10;

interface Bundle {
  readonly name: string;
  readonly facts: readonly Fact[];
}

/** Each currency's total and groups. With `all`, nothing is folded. */
export function summarize(
  facts: readonly Fact[],
  calendar: Calendar,
  all: boolean,
): Pick<Answer, 'rows' | 'currencies'> {
  const periods = new Set(calendar.periods);
  const within = (some: readonly Fact[]) => some.filter(({ period }) => periods.has(period));
  const bundles = (some: readonly Fact[], level: number) =>
    largestFirst(
      [...groupBy(some, ({ names }) => names[level])].flatMap(([name, own]) =>
        name === undefined ? [] : { name, facts: own, amount: sumOf(within(own)) },
      ),
    );
  const ranking = <Item>(
    ranked: ReturnType<typeof bundles>,
    length: number,
    describe: (bundle: Bundle) => Item,
  ): Ranking<Item> => {
    // What spent only in the period before counts towards the change, and is no group.
    const spending = ranked.filter((bundle) => within(bundle.facts).length > 0);
    const rest = spending.slice(length);
    const restFacts = rest.flatMap((bundle) => bundle.facts);
    const restName =
      count(rest.length, 'other') + (rest.length === 1 ? ` (${rest[0]?.name ?? ''})` : '');
    return {
      shown: spending.slice(0, length).map(describe),
      rest:
        rest.length > 0
          ? { ...figuresOf(restName, restFacts, calendar), count: rest.length }
          : undefined,
    };
  };
  const figures = ({ name, facts: own }: Bundle) => figuresOf(name, own, calendar);
  const group = (bundle: Bundle): Group => ({
    ...figures(bundle),
    subgroups: ranking(bundles(bundle.facts, 1), all ? Infinity : MOST_SUBGROUPS, figures),
  });

  const currencies = [...groupBy(facts, (fact) => fact.currency)]
    .filter(([, own]) => within(own).length > 0)
    .sort(([a], [b]) => compareText(a, b))
    .map(([currency, own]) => {
      const ranked = bundles(own, 0);
      const length = all ? Infinity : leading(ranked, SHOWN_PERCENT).shown.length;
      const total = figures({ name: 'Total', facts: own });
      return { currency, total, groups: ranking(ranked, length, group) };
    });
  const rows = [
    ...groupBy(within(facts), (one) => [one.period, ...one.names, one.currency].join('\n')),
  ]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, own]) => ({ ...own[0], amount: sumOf(own) }));
  return { rows, currencies };
}
