import Big from 'big.js';

/** An exact decimal. Amounts never pass through a JavaScript number. */
export type Decimal = Big;

// A constructor of our own, so that a host program's big.js settings cannot change our figures.
const Exact = Big();
Exact.DP = 30;

const DECIMAL_TEXT =
  /^[+-]?(?:\d{1,40}(?:\.\d{0,80})?|\.\d{1,80})(?:e(?:\+?0?\d{1,2}|-\d{1,3}))?$/i;

/** Reads plain or exponent notation; anything else gives undefined. */
export function parseDecimal(text: string): Decimal | undefined {
  return DECIMAL_TEXT.test(text) ? new Exact(text.replace(/^\+/, '')) : undefined;
}

/** For values known to be numbers. Outside data goes through `parseDecimal`. */
export function decimal(value: string | number): Decimal {
  const parsed = parseDecimal(String(value));
  if (!parsed) throw new RangeError(`"${String(value)}" is not a decimal number`);
  return parsed;
}

export const ZERO = decimal(0);

export function sum(values: Iterable<Decimal>): Decimal {
  let total: Decimal | undefined;
  for (const value of values) total = total?.plus(value) ?? value;
  return total ?? ZERO;
}

export function sumOf(items: readonly { readonly amount: Decimal }[]): Decimal {
  return sum(items.map((item) => item.amount));
}

/** Halves round away from zero. */
export function round(value: Decimal, places: number): Decimal {
  return value.round(places, Exact.roundHalfUp);
}

/** Plain notation, never an exponent or a negative zero. */
export function plain(value: Decimal, places?: number): string {
  return places === undefined ? value.toFixed() : round(value, places).toFixed(places);
}

/** `part` as a percentage of `whole`, to one place; undefined unless `whole` is positive. */
export function percentOf(part: Decimal, whole: Decimal): Decimal | undefined {
  return whole.gt(0) ? round(part.times(100).div(whole), 1) : undefined;
}

/**
 * Rounds each part so that the parts add up to `total`, by default their rounded exact sum.
 * The odd units go to the parts that rounding moved furthest (largest remainder).
 */
export function apportion(
  parts: readonly Decimal[],
  places: number,
  total = round(sum(parts), places),
): Decimal[] {
  const shares = parts.map((exact) => ({ exact, rounded: round(exact, places) }));
  const gap = total.minus(sum(shares.map((share) => share.rounded)));
  if (!gap.eq(0)) {
    const step = decimal(`${gap.gt(0) ? '' : '-'}1e-${String(places)}`);
    const takers = shares
      .map((share) => ({ share, shortfall: share.exact.minus(share.rounded) }))
      .sort((a, b) => b.shortfall.cmp(a.shortfall) * step.s);
    for (const { share } of takers.slice(0, gap.div(step).toNumber())) {
      share.rounded = share.rounded.plus(step);
    }
  }
  return shares.map((share) => share.rounded);
}
