import type { AccountRef } from './account.js';
import type { CostType } from './cost-type.js';
import type { Decimal } from './decimal.js';
import type { Finding } from './finding.js';
import type { Money } from './money.js';
import type { Month } from './month.js';
import type { CostLine } from './statement.js';
import type { Table } from './table.js';

export const LAYOUTS = ['canonical', 'costpuller'] as const;
/** As users name it. */
export type Layout = (typeof LAYOUTS)[number];
/** As it is drawn: costpuller has one layout for each of its sources. */
export type SheetLayout = 'canonical' | 'costpuller-aws' | 'costpuller-cloudability';

export type Flag = 'high' | 'low' | 'new' | 'missing' | 'failed';
export type Status = 'provisional' | 'settled';

/** A counted line, unrounded, in the report's currency, with its account's id as the row prints it. */
export interface ReportLine extends CostLine {
  readonly source: string;
  readonly team: string;
  readonly category: string;
}

/** The columns `Previous` to `Note`. */
export interface Comparison {
  readonly previous?: Decimal | undefined;
  readonly changePercent?: Decimal | undefined;
  readonly expected?: Decimal | undefined;
  readonly deviation?: Decimal | undefined;
  readonly deviationPercent?: Decimal | undefined;
  readonly flag?: Flag | undefined;
  readonly note?: string | undefined;
}

/** One account in one currency. The amounts are absent when they are unknown. */
export interface AccountRow extends AccountRef, Comparison {
  readonly team: string;
  readonly accountName?: string | undefined;
  readonly payerId?: string | undefined;
  readonly costCenter?: string | undefined;
  readonly source?: string | undefined;
  readonly currency: string;
  readonly exactTotal?: Decimal | undefined;
  readonly total?: Decimal | undefined;
  /** Rounded, and adding up to `total`. */
  readonly byCategory?: ReadonlyMap<string, Decimal> | undefined;
  readonly status: Status;
  readonly lines: readonly ReportLine[];
}

export interface LeftOutAccount extends AccountRef, Money {
  readonly accountName?: string | undefined;
  readonly costCenter?: string | undefined;
  readonly source: string;
}

export type TieOut = 'tied' | 'partly checked' | 'no total of its own' | 'not tied' | 'failed';

/** control total = rows + left out + counted elsewhere + unattributed + rounding, exactly. */
export interface Reconciliation {
  readonly source: string;
  readonly currency: string;
  readonly state: TieOut;
  readonly controlTotal?: Decimal | undefined;
  readonly rows?: Decimal | undefined;
  readonly leftOut?: Decimal | undefined;
  readonly countedElsewhere?: Decimal | undefined;
  readonly unattributed?: Decimal | undefined;
  readonly rounding?: Decimal | undefined;
}

export interface TeamCost {
  readonly team: string;
  readonly currency: string;
  readonly direct: Decimal;
  readonly shared: Decimal;
  readonly total: Decimal;
}

/** An account whose month was pulled again and came back different. */
export interface Restatement extends AccountRef {
  readonly month: Month;
  readonly source: string;
  readonly accountName?: string | undefined;
  readonly currency: string;
  readonly before: Decimal;
  readonly after: Decimal;
  readonly services: readonly { readonly service: string; readonly amount: Decimal }[];
}

/** One unit of `from` in `to`. */
export interface RateUsed {
  readonly month: Month;
  readonly from: string;
  readonly to: string;
  readonly rate: Decimal;
}

export interface EarlierMonth {
  readonly month: Month;
  readonly rows: readonly AccountRow[];
}

export interface ReportTables {
  /** The canonical table. */
  readonly accounts: Table;
  /** Team, Cloud Provider, Accounts, Total, Previous, Change %, Currency. */
  readonly summary: Table;
  readonly teams: Table;
  readonly leftOut: Table;
  readonly reconciliation: Table;
  readonly restatements: Table;
  readonly rates: Table;
  readonly findings: Table;
}

export interface Report {
  readonly month: Month;
  readonly costType: CostType;
  readonly status: Status;
  /** The category columns, in order. */
  readonly categories: readonly string[];
  readonly rows: readonly AccountRow[];
  /** The sum of the rows' rounded totals, per currency. */
  readonly totals: readonly Money[];
  readonly teams: readonly TeamCost[];
  readonly leftOut: readonly LeftOutAccount[];
  readonly reconciliation: readonly Reconciliation[];
  readonly restatements: readonly Restatement[];
  readonly rates: readonly RateUsed[];
  /** Most serious first. */
  readonly findings: readonly Finding[];
  /** The months compared with, oldest first, under today's teams and rules. */
  readonly earlier: readonly EarlierMonth[];
  readonly tables: ReportTables;
  /** The account rows in a layout; `costpuller` picks the one that fits the sources. */
  inLayout(layout: Layout | SheetLayout): Table;
}
