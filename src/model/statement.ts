import type { AccountRef } from './account.js';
import type { Decimal } from './decimal.js';
import type { Finding } from './finding.js';
import type { Money } from './money.js';
import type { Month } from './month.js';

export const CHARGES = [
  'usage',
  'purchase',
  'adjustment',
  'credit',
  'refund',
  'discount',
  'tax',
] as const;
export type Charge = (typeof CHARGES)[number];

/** The charges that the `Credits` column takes. */
export function isCredit(charge: Charge): boolean {
  return charge === 'credit' || charge === 'refund' || charge === 'discount';
}

/** Spend before credits and tax. */
export function isGross(charge: Charge): boolean {
  return charge !== 'tax' && !isCredit(charge);
}

/** A month's sum for one account, service and kind of charge, in the provider's own words. */
export interface CostLine extends AccountRef, Money {
  readonly service: string;
  readonly charge: Charge;
  readonly accountName?: string | undefined;
  readonly payerId?: string | undefined;
  readonly costCenter?: string | undefined;
  /** A second name for the category rules to try: a product code or a resource type. */
  readonly serviceCode?: string | undefined;
  /** The FOCUS service category, where the provider states one. */
  readonly serviceCategory?: string | undefined;
  /** Cloudability's `usage_family`, which costpuller's layout has as columns. */
  readonly usageFamily?: string | undefined;
}

/** What the provider itself says the month came to. Never a sum of the lines. */
export interface ControlTotal {
  readonly totals: readonly Money[];
  /** How far the lines may be off because the provider rounds them. Default: half a minor unit. */
  readonly tolerance?: Decimal | undefined;
  /** The sum of those lines that `totals` is known not to cover. */
  readonly uncovered?: readonly Money[] | undefined;
}

/** One source's answer for one month. */
export interface Statement {
  readonly month: Month;
  readonly lines: readonly CostLine[];
  /** Absent when the source has no total of its own. */
  readonly control?: ControlTotal | undefined;
  readonly settled: boolean;
  readonly findings: readonly Finding[];
}

/** In the order in which sources claim an account that several of them report. */
export const SOURCE_KINDS = ['api', 'files', 'aggregator', 'manual'] as const;
export type SourceKind = (typeof SOURCE_KINDS)[number];

export interface SourceInfo {
  /** Short and unique in a run, for messages and tables: `aws`, `aws (payer-eu)`. */
  readonly name: string;
  readonly kind: SourceKind;
  /** The clouds that it can report on. Absent: any. */
  readonly providers?: readonly string[] | undefined;
  /** Accounts known to be its own even when it fails, such as a subscription scope's. */
  readonly accounts?: readonly AccountRef[] | undefined;
  /** It may see usage only, so it is no surprise when a better source has more for an account. */
  readonly lacksPurchases?: boolean | undefined;
}

export interface SourcedStatement extends Statement {
  readonly source: SourceInfo;
}

export interface SourceFailure {
  readonly source: SourceInfo;
  readonly message: string;
}
