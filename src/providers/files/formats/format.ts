import { type CostType, isQuantity } from '../../../model/cost-type.js';
import type { Decimal } from '../../../model/decimal.js';
import type { Finding } from '../../../model/finding.js';
import type { Charge } from '../../../model/statement.js';
import type { DateOrder } from '../entry.js';

/**
 * A column by any of its names, best first: `Cost|PreTaxCost`. Case, spaces and punctuation do not
 * count. `project.id` also finds the member `id` of a struct, a map or a JSON cell `project`.
 */
export type Names = string;

/** What lines are grouped by. */
export const LINE_FIELDS = [
  'period',
  'provider',
  'account',
  'accountName',
  'payer',
  'costCenter',
  'service',
  'serviceCode',
  'category',
  'kind',
  'subkind',
  'currency',
] as const;

export type Field =
  (typeof LINE_FIELDS)[number] | 'start' | 'region' | 'usageType' | 'operation' | 'resource';

export interface Summed {
  readonly column: Names;
  /** Only rows that have nothing in this column count. */
  readonly unless?: Names;
  /** Each cell is a list of records, whose `amount`s count. */
  readonly list?: boolean;
}

/** The rows that agree in every field, with their amounts summed. */
export interface Group {
  /** Empty where the column or the value is missing. */
  text(field: Field): string;
  /** Whether the column of one of the costing's `marks` has a value. */
  marked(name: string): boolean;
  /** The sum of one of the costing's `sums`; zero where the column is missing. */
  sum(name: string): Decimal;
}

export interface Part {
  /** `total` and `statement` are the file's own sums; `repeat` is a second view of a charge. */
  readonly charge: Charge | 'total' | 'statement' | 'repeat';
  readonly amount: Decimal;
}

export interface Substitute {
  readonly lacks: string;
  readonly used: string;
  /** Whether it changes this group's figure. Absent: it may change any. */
  readonly matters?: (group: Group) => boolean;
}

/** One cost type in one format. The engine only sums columns; the formula is applied to the sums. */
export interface Costing {
  /** Every row should have a value for `cost`. */
  readonly sums: { readonly cost: Summed } & Readonly<Record<string, Summed>>;
  readonly marks?: Readonly<Record<string, Names>>;
  readonly substitutes?: readonly Substitute[];
  parts(group: Group): Part[];
  /** The costing for a month with these groups, if it is not this one. */
  within?(groups: readonly Group[]): Costing | undefined;
}

export type Has = (names: Names) => boolean;

export interface Format {
  readonly title: string;
  /** The columns that it is recognised by. */
  readonly needs: readonly Names[];
  readonly provider?: string;
  readonly fields: Readonly<Partial<Record<Field, Names>>>;
  /** Columns with all of a line's tags. Where a key is in several, the last wins. */
  readonly tags?: readonly Names[];
  /** Matches the start of the name of a column that holds one tag. */
  readonly tagColumn?: RegExp;
  /** Further columns that tell one line from another. */
  readonly identity?: readonly Names[];
  /** Those of `identity` that each kind of file writes in its own way. */
  readonly respelled?: readonly Names[];
  /** Filled once the month is invoiced. */
  readonly invoice?: Names;
  /** Rows with a value here need no cost. */
  readonly costless?: Names;
  /** A line with no billing period goes by its usage day. */
  readonly monthFromDay?: boolean;
  /** How its publisher writes dates with slashes. */
  readonly dates?: DateOrder;
  /** Further columns that hold a month's first day, and so show the order of day and month. */
  readonly firstDays?: readonly Names[];
  /** What a reader of its figures should know. */
  readonly note?: Finding;
  /** What it is billed in unless it says otherwise. */
  readonly usualCurrency?: string;
  /** Its dates are those of invoices, so they do not show how much of a month it covers. */
  readonly invoices?: boolean;
  /** It sums up a bill that another format gives line by line. */
  readonly summary?: boolean;
  /** Where a file has rows of this `kind`, those of the `over` kind repeat them. */
  readonly preferredView?: { readonly kind: RegExp; readonly over: RegExp };
  /** Undefined for a quantity that it does not have. */
  costing(costType: CostType, has: Has): Costing | undefined;
  /** Whether the group was written before the month was invoiced. */
  isEstimate?(group: Group): boolean;
  accountOf?(group: Group, written: string): string;
  /** Whether the group proves the file to hold amortized cost, or actual cost. */
  showsAmortized?(group: Group): boolean | undefined;
  /** Facts from the `name,value` rows above the header. */
  titleFacts?(title: (names: Names) => string | undefined): TitleFacts;
}

export interface TitleFacts {
  readonly period?: string | undefined;
  readonly currency?: string | undefined;
  readonly payer?: string | undefined;
  readonly statement?: string | undefined;
}

/** One column, with each group's sum as one kind of charge. */
export function oneColumn(column: Names, chargeOf: (group: Group) => Part['charge']): Costing {
  return {
    sums: { cost: { column } },
    parts: (group) => [{ charge: chargeOf(group), amount: group.sum('cost') }],
  };
}

/** For a format whose `billed` cost must stand in for every other kind of money. */
export function billedOnly(costType: CostType, billed: Costing, used: string): Costing | undefined {
  if (isQuantity(costType)) return undefined;
  if (costType === 'UnblendedCost' || costType === 'NetUnblendedCost') return billed;
  return { ...billed, substitutes: [{ lacks: `a column for ${costType}`, used }] };
}

const CHARGE_WORDS: readonly (readonly [RegExp, Charge])[] = [
  [/^(sales ?)?tax(es)?\b|^(vat|gst)\b/i, 'tax'],
  [/^credit/i, 'credit'],
  [/^refund/i, 'refund'],
  [/^discount/i, 'discount'],
  [/^purchase/i, 'purchase'],
  [/^(adjustment|rounding)/i, 'adjustment'],
];

/** The kind of charge that a word such as `Tax` or `rounding_error` names; any other is usage. */
export function chargeNamed(word: string): Charge {
  return CHARGE_WORDS.find(([pattern]) => pattern.test(word))?.[1] ?? 'usage';
}
