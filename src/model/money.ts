import { compareText, groupBy } from './collections.js';
import { type Decimal, plain, round, sumOf } from './decimal.js';

export interface Money {
  readonly amount: Decimal;
  /** An upper-case ISO 4217 code, or `NO_CURRENCY` for a quantity. */
  readonly currency: string;
}

export const NO_CURRENCY = '';

const QUANTITY_PLACES = 6;
const WITHOUT_MINOR_UNIT = new Set(
  'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF'.split(' '),
);
const WITH_THOUSANDTHS = new Set('BHD IQD JOD KWD LYD OMR TND'.split(' '));

export function parseCurrency(text: string): string | undefined {
  return /^[a-z]{3}$/i.test(text) ? text.toUpperCase() : undefined;
}

/** Decimal places of the currency's minor unit. */
export function minorPlaces(currency: string): number {
  if (currency === NO_CURRENCY) return QUANTITY_PLACES;
  if (WITHOUT_MINOR_UNIT.has(currency)) return 0;
  return WITH_THOUSANDTHS.has(currency) ? 3 : 2;
}

/** An empty answer names no currency, and its zero should still look like money. */
export function shownPlaces({ amount, currency }: Money): number {
  return currency === NO_CURRENCY && amount.eq(0) ? 2 : minorPlaces(currency);
}

export function roundMoney(amount: Decimal, currency: string): Decimal {
  return round(amount, minorPlaces(currency));
}

/** One total per currency, in order of currency: unlike currencies are never added. */
export function totalsByCurrency(items: readonly Money[]): Money[] {
  return [...groupBy(items, (item) => item.currency)]
    .map(([currency, group]) => ({ amount: sumOf(group), currency }))
    .sort((a, b) => compareText(a.currency, b.currency));
}

/** `1,234.50`, the same in every locale. */
export function formatAmount(amount: Decimal, places: number): string {
  return plain(amount, places).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** `1,234.50 USD`, for sentences. */
export function formatMoney(money: Money): string {
  return `${formatAmount(money.amount, shownPlaces(money))} ${money.currency}`.trimEnd();
}

/** The items' total in each of their currencies, for sentences. */
export function formatTotals(items: readonly Money[]): string {
  return totalsByCurrency(items).map(formatMoney).join(' and ') || 'nothing';
}
