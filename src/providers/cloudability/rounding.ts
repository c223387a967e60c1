import { groupBy } from '../../model/collections.js';
import { type Decimal, decimal, plain, round, sumOf } from '../../model/decimal.js';
import { ACCOUNT_DIMENSIONS } from './lines.js';
import type { ReportRow } from './report.js';

const CENTS = 2;

/**
 * The gap between `rows` and `totals`, if Cloudability's rounding of each row explains it.
 * Thousands of rows could excuse a lost one, so it must hold for each account by itself.
 */
export async function roundingGap(
  rows: readonly ReportRow[],
  totals: readonly ReportRow[],
  readByAccount: () => Promise<ReportRow[]>,
): Promise<Decimal | undefined> {
  const gap = sumOf(rows).minus(sumOf(totals)).abs();
  if (round(gap, CENTS).eq(0)) return undefined;
  const places = rows.reduce((most, { amount }) => Math.max(most, placesOf(amount)), CENTS);
  const halfUnit = decimal(`5e-${String(places + 1)}`);
  const agree = (some: readonly ReportRow[], others: readonly ReportRow[]) =>
    sumOf(some)
      .minus(sumOf(others))
      .abs()
      .lte(halfUnit.times(some.length + others.length));
  if (!agree(rows, totals)) return undefined;

  const accounts = await readByAccount();
  const [parts, wholes] = [groupBy(rows, accountOf), groupBy(accounts, accountOf)];
  const eachAgrees = [...parts.keys(), ...wholes.keys()].every((account) =>
    agree(parts.get(account) ?? [], wholes.get(account) ?? []),
  );
  return eachAgrees && agree(accounts, totals) ? gap : undefined;
}

function placesOf(amount: Decimal): number {
  return plain(amount).split('.')[1]?.length ?? 0;
}

function accountOf({ values }: ReportRow): string {
  return ACCOUNT_DIMENSIONS.map((name) => values.get(name)).join('\n');
}
