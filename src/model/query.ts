import type { CostType } from './cost-type.js';
import type { Decimal } from './decimal.js';
import type { Finding } from './finding.js';
import type { Named } from './leading.js';
import type { Money } from './money.js';
import type { Month } from './month.js';
import type { Charge } from './statement.js';

/** Every source knows these, and so does stored history. */
export const SHEET_DIMENSIONS = ['account', 'team', 'provider', 'service', 'category'] as const;

/** Billing files know these and tags, each as a field of a detail line. */
export const FILE_DIMENSIONS = {
  region: 'region',
  'usage-type': 'usageType',
  operation: 'operation',
  resource: 'resource',
} as const;

/** Cost Explorer's own, beside tags and cost categories. In capitals they are its names for them. */
export const EXPLORER_DIMENSIONS = [
  'region',
  'usage-type',
  'operation',
  'az',
  'instance-type',
  'platform',
  'tenancy',
  'purchase-type',
  'database-engine',
  'record-type',
  'billing-entity',
  'legal-entity-name',
  'invoicing-entity',
] as const;

export type Dimension =
  | (typeof SHEET_DIMENSIONS)[number]
  | keyof typeof FILE_DIMENSIONS
  | (typeof EXPLORER_DIMENSIONS)[number]
  | `tag:${string}`
  | `cost-category:${string}`;

/** `env` of `tag:env`; undefined for a dimension of another kind. */
export function keyOf(dimension: Dimension, kind: 'tag' | 'cost-category'): string | undefined {
  return dimension.startsWith(`${kind}:`) ? dimension.slice(kind.length + 1) : undefined;
}

export interface Filter {
  readonly dimension: Dimension;
  /** Any one of them matches. The empty text stands for no value. */
  readonly values: readonly string[];
  readonly negated: boolean;
}

/** What a query leaves out unless it is asked for. */
export const EXTRAS = ['credits', 'tax', 'discounts'] as const;
export type Extra = (typeof EXTRAS)[number];

export interface Question {
  /** One or two. */
  readonly groupBy: readonly Dimension[];
  readonly filters: readonly Filter[];
  readonly daily: boolean;
  readonly costType: CostType;
  readonly included: readonly Extra[];
}

/** A question put to a service that groups and filters by itself. */
export interface ExploreRequest {
  readonly first: Month;
  readonly last: Month;
  readonly costType: CostType;
  readonly daily: boolean;
  /** At most two of `account`, `service`, its own dimensions, tags and cost categories. */
  readonly groupBy: readonly Dimension[];
  readonly filters: readonly {
    readonly dimension: Dimension;
    readonly accepts: (value: string, charge: Charge) => boolean;
  }[];
  readonly wants: (charge: Charge) => boolean;
  /** A tag key and its aliases. Where a line has several of them, the first counts. */
  readonly spellings: (key: string) => readonly string[];
}

export interface ExploredLine extends Money {
  readonly month: Month;
  readonly day: string | undefined;
  /** Stands for every kind of charge that goes to the same column of the sheet. */
  readonly charge: Charge;
  /** For each of `groupBy`; empty for no value. */
  readonly values: ReadonlyMap<Dimension, string>;
}

export interface PeriodCost {
  readonly period: string;
  readonly amount: Decimal;
}

/** `amount` is the exact total. The statistics go by whole periods only. */
export interface Figures extends Named {
  /** For each period; undefined where it is not known. */
  readonly costs: readonly (Decimal | undefined)[];
  readonly average: Decimal | undefined;
  /** The slope of the least-squares line, as a percentage of the average. */
  readonly trend: Decimal | undefined;
  readonly stable: boolean;
  readonly highest: PeriodCost | undefined;
  readonly lowest: PeriodCost | undefined;
  /** Of the last whole period, on the one before it. */
  readonly change:
    (PeriodCost & { readonly before: string; readonly percent: Decimal | undefined }) | undefined;
}

/** The largest groups by name, and the others as one. */
export interface Ranking<Item> {
  readonly shown: readonly Item[];
  readonly rest: (Figures & { readonly count: number }) | undefined;
}

export interface Group extends Figures {
  readonly subgroups: Ranking<Figures>;
}

/** A period's exact sum for one value of each of `groupBy`. */
export interface AnswerRow extends Money, PeriodCost {
  readonly names: readonly string[];
  /** When grouped by account. */
  readonly accountId?: string | undefined;
}

export interface Answer {
  readonly question: Question;
  /** `YYYY-MM` or `YYYY-MM-DD`, consecutive. */
  readonly periods: readonly string[];
  readonly rows: readonly AnswerRow[];
  readonly currencies: readonly {
    readonly currency: string;
    readonly total: Figures;
    readonly groups: Ranking<Group>;
  }[];
  readonly findings: readonly Finding[];
}
