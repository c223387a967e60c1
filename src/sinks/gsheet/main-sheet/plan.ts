import type { AccountRef } from '../../../model/account.js';
import { compareText, groupBy } from '../../../model/collections.js';
import type { Month } from '../../../model/month.js';
import type { SheetLayout } from '../../../model/report.js';

/** Rows and columns count from 0. */
export const ROW = { title: 0, tabName: 1, heading: 2, status: 3, chart: 4, first: 5 } as const;
/** The label is next to the months because a chart takes a series' name from that cell. */
export const COLUMN = {
  label: 0,
  months: 1,
  total: 13,
  provider: 14,
  id: 15,
  currency: 16,
} as const;
export const MONTH_COUNT = COLUMN.total - COLUMN.months;

export interface SheetAccount extends AccountRef {
  readonly team: string;
  readonly name: string | undefined;
  readonly currency: string;
}

export interface TeamBlock {
  readonly team: string;
  /** The team's subtotal; its accounts follow. */
  readonly row: number;
  readonly accounts: readonly SheetAccount[];
}

/** Unlike currencies are never added, so each has a block and a total of its own. */
export interface CurrencyBlock {
  readonly currency: string;
  readonly totalRow: number;
  readonly teams: readonly TeamBlock[];
  /** What the raw tab holds beyond the accounts above, so that a new account is never missed. */
  readonly otherRow: number;
}

export interface MainSheetPlan {
  readonly title: string;
  readonly layout: SheetLayout;
  readonly months: readonly { readonly month: Month; readonly tab: string }[];
  readonly blocks: readonly CurrencyBlock[];
}

/** Gives every account its row. The currency with the most accounts comes first. */
export function arrange(accounts: readonly SheetAccount[]): CurrencyBlock[] {
  const sorted = accounts.toSorted(
    (a, b) =>
      compareText(a.team, b.team) ||
      compareText(a.provider, b.provider) ||
      compareText(a.accountId, b.accountId),
  );
  let next: number = ROW.first;
  const take = (rows: number) => (next += rows) - rows;
  return [...groupBy(sorted, ({ currency }) => currency)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([currency, own]) => ({
      currency,
      totalRow: take(1),
      teams: [...groupBy(own, ({ team }) => team)].map(([team, members]) => ({
        team,
        row: take(1 + members.length),
        accounts: members,
      })),
      otherRow: take(2),
    }));
}
