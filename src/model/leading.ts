import { compareText } from './collections.js';
import { type Decimal, sum, ZERO } from './decimal.js';

export interface Named {
  readonly name: string;
  readonly amount: Decimal;
}

/** By size, so that a large credit ranks as high as a large cost. */
export function largestFirst<Item extends Named>(items: Iterable<Item>): Item[] {
  return [...items].sort(
    (a, b) => b.amount.abs().cmp(a.amount.abs()) || compareText(a.name, b.name),
  );
}

/** The fewest items, `most` at most, that make up `percent` of all by size; and the rest. */
export function leading<Item extends Named>(
  items: Iterable<Item>,
  percent: number,
  most = Infinity,
): { shown: Item[]; rest: Item[] } {
  const ranked = largestFirst(items);
  const enough = sum(ranked.map(({ amount }) => amount.abs()))
    .times(percent)
    .div(100);
  let [length, reached] = [0, ZERO];
  for (const { amount } of ranked) {
    if (length >= most || reached.gte(enough)) break;
    reached = reached.plus(amount.abs());
    length++;
  }
  return { shown: ranked.slice(0, length), rest: ranked.slice(length) };
}

/** Each name's sum, in order of first appearance. */
export function sumsBy<Item extends { readonly amount: Decimal }>(
  items: Iterable<Item>,
  nameOf: (item: Item) => string,
): Map<string, Decimal> {
  const sums = new Map<string, Decimal>();
  for (const item of items) {
    const name = nameOf(item);
    sums.set(name, sums.get(name)?.plus(item.amount) ?? item.amount);
  }
  return sums;
}

export function named(sums: ReadonlyMap<string, Decimal>): Named[] {
  return [...sums].map(([name, amount]) => ({ name, amount }));
}
