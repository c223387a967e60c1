import { type ListedAccount, NO_ACCOUNT, NO_ACCOUNT_NAME } from '../model/account.js';
import { compareText, groupBy, unique } from '../model/collections.js';
import { apportion, sum, sumOf, ZERO } from '../model/decimal.js';
import { minorPlaces, roundMoney } from '../model/money.js';
import type { Month } from '../model/month.js';
import type { Policy } from '../model/policy.js';
import type { AccountRow, ReportLine } from '../model/report.js';
import type { AccountBook } from './assign-teams.js';
import { type Categorizer, FALLBACK_CATEGORY } from './categories/categorize.js';
import type { Claim } from './claims.js';
import { convert } from './convert.js';

/** What turns a source's lines into a team's rows. */
export interface RowRules {
  readonly policy: Policy;
  readonly book: AccountBook;
  readonly categorizer: Categorizer;
}

/** A row for each account and currency that has a team, converted at the rates of `rateMonth`. */
export function spendRows(
  counted: readonly Claim[],
  rateMonth: Month,
  rules: RowRules,
): AccountRow[] {
  const { policy, book, categorizer } = rules;
  return [...groupBy(counted, (claim) => claim.key).values()].flatMap((claims) => {
    const [{ key, provider, accountId: bare }] = claims;
    const team = book.teamOf({ key, provider });
    if (team === undefined) return [];
    const listed = book.listed.get(key);
    const accountId = listed?.accountId ?? bare;
    const lines = claims.flatMap(({ statement, lines: claimed }) =>
      claimed.map((line): ReportLine => ({
        // An object that starts with a spread and then gains keys is many times slower to make.
        team,
        source: statement.source.name,
        category: categorizer.columnOf(line) ?? FALLBACK_CATEGORY,
        ...convert(line, rateMonth, policy),
        provider,
        accountId,
      })),
    );
    const status = claims.every(({ statement }) => statement.settled) ? 'settled' : 'provisional';
    return [...groupBy(lines, (line) => line.currency)].map(([currency, own]): AccountRow => ({
      provider,
      accountId,
      team,
      accountName: accountNameOf(accountId, own, listed),
      payerId: allOf(own.map((line) => line.payerId)),
      costCenter: allOf(own.map((line) => line.costCenter)),
      source: allOf(own.map((line) => line.source)),
      status,
      ...amountsOf(own, currency, categorizer.columns),
    }));
  });
}

export function amountsOf(
  lines: readonly ReportLine[],
  currency: string,
  categories: readonly string[],
) {
  const groups = groupBy(lines, (line) => line.category);
  const exact = categories.map((category) => sumOf(groups.get(category) ?? []));
  const cells = apportion(exact, minorPlaces(currency));
  const exactTotal = sum(exact);
  return {
    currency,
    lines,
    exactTotal,
    total: roundMoney(exactTotal, currency),
    byCategory: new Map(categories.map((category, index) => [category, cells[index] ?? ZERO])),
  };
}

export function accountNameOf(
  accountId: string,
  lines: Claim['lines'],
  listed?: ListedAccount,
): string | undefined {
  if (accountId === NO_ACCOUNT) return NO_ACCOUNT_NAME;
  // An account renamed during the month has two names; the order of the lines must not decide.
  const [name] = distinct(lines.map((line) => line.accountName));
  return name ?? listed?.description;
}

/** Every distinct value, for an account that has several payers or cost centres. */
export function allOf(values: readonly (string | undefined)[]): string | undefined {
  return distinct(values).join('; ') || undefined;
}

function distinct(values: readonly (string | undefined)[]): string[] {
  return unique(values.flatMap((value) => (value ? [value] : []))).sort(compareText);
}

export function compareRows(a: AccountRow, b: AccountRow): number {
  return (
    compareText(a.team, b.team) ||
    compareText(a.provider, b.provider) ||
    compareText(a.accountId, b.accountId) ||
    compareText(a.currency, b.currency)
  );
}
