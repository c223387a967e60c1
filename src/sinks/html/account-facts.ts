import { accountKey } from '../../model/account.js';
import { apportion, type Decimal, ZERO } from '../../model/decimal.js';
import { named, type Named, sumsBy } from '../../model/leading.js';
import { minorPlaces } from '../../model/money.js';
import type { AccountRow, Report, ReportLine } from '../../model/report.js';
import { isCredit } from '../../model/statement.js';
import { monthsOf } from './months.js';

export interface ServiceCost extends Named {
  /** On last month; absent when that is unknown. */
  readonly change: Decimal | undefined;
}

/** A row with what the page shows below it. */
export interface AccountFacts {
  /** Its place among the report's rows, by which the page's script knows it. */
  readonly index: number;
  readonly row: AccountRow;
  readonly change: Decimal | undefined;
  /** Dearest first, and adding up to the row's total. */
  readonly services: readonly ServiceCost[];
  /** Its total in each of `monthsOf`, where it has one. */
  readonly trend: readonly (Decimal | undefined)[];
}

export function accountFacts(report: Report): AccountFacts[] {
  const keyOf = (row: AccountRow) => `${accountKey(row)}\n${row.currency}`;
  const earlier = monthsOf(report)
    .slice(0, -1)
    .map(({ rows }) => new Map(rows.map((row) => [keyOf(row), row])));

  return report.rows.map((row, index) => {
    const key = keyOf(row);
    const past = earlier.map((rows) => rows.get(key));
    const change = row.total && row.previous && row.total.minus(row.previous);
    const trend = past.map((own, at) => (at === past.length - 1 ? row.previous : own?.total));
    return {
      index,
      row,
      change,
      services: servicesOf(row, change && (past.at(-1)?.lines ?? [])),
      trend: [...trend, row.total],
    };
  });
}

function servicesOf(row: AccountRow, previous: readonly ReportLine[] | undefined): ServiceCost[] {
  const now = byService(row.lines, row.currency);
  const before = previous && byService(previous, row.currency);
  const names = new Set([...now.keys(), ...(before?.keys() ?? [])]);
  return [...names]
    .map((name) => {
      const amount = now.get(name) ?? ZERO;
      return { name, amount, change: before && amount.minus(before.get(name) ?? ZERO) };
    })
    .sort((a, b) => b.amount.cmp(a.amount));
}

function byService(lines: readonly ReportLine[], currency: string): Map<string, Decimal> {
  const exact = named(sumsBy(lines, serviceName)).filter(({ amount }) => !amount.eq(0));
  const rounded = apportion(
    exact.map(({ amount }) => amount),
    minorPlaces(currency),
  );
  return new Map(exact.map(({ name }, index) => [name, rounded[index] ?? ZERO]));
}

function serviceName({ service, charge }: ReportLine): string {
  if (charge === 'tax') return 'Tax';
  return isCredit(charge) ? 'Credits and discounts' : service || '(no service)';
}
