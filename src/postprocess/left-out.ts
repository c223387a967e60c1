import { describeAccount, NO_ACCOUNT, NO_ACCOUNT_NAME } from '../model/account.js';
import { compareText } from '../model/collections.js';
import type { Finding } from '../model/finding.js';
import { formatMoney, formatTotals, totalsByCurrency } from '../model/money.js';
import type { LeftOutAccount } from '../model/report.js';
import { count, listed } from '../model/wording.js';
import { accountNameOf, allOf } from './account-rows.js';
import type { Claim } from './claims.js';

/** Accounts with spend that get no row, dearest first. */
export function leftOutAccounts(claims: readonly Claim[]): LeftOutAccount[] {
  return claims
    .flatMap(({ provider, accountId, statement, lines }) =>
      totalsByCurrency(lines).map((total) => ({
        provider,
        accountId,
        accountName: accountNameOf(accountId, lines),
        costCenter: allOf(lines.map((line) => line.costCenter)),
        source: statement.source.name,
        ...total,
      })),
    )
    .filter(({ amount }) => !amount.eq(0))
    .sort((a, b) => b.amount.cmp(a.amount) || compareText(a.accountId, b.accountId));
}

export function leftOutFindings(
  accounts: readonly LeftOutAccount[],
  ownCostCenters: readonly string[],
): Finding[] {
  if (accounts.length === 0) return [];
  const totals = totalsByCurrency(accounts);
  const names = accounts.map((account) => `${describeAccount(account)} at ${formatMoney(account)}`);
  const noAccountHint = accounts.some(({ accountId }) => accountId === NO_ACCOUNT)
    ? ` Charges with no account are listed as accountid "${NO_ACCOUNT_NAME}".`
    : '';
  const ours = accounts.filter(({ costCenter }) =>
    costCenter?.split('; ').some((center) => ownCostCenters.includes(center)),
  );
  return [
    {
      code: 'accounts-left-out',
      // With a cost centre set, other people's accounts are expected in the answer.
      severity: ownCostCenters.length > 0 ? 'note' : 'warning',
      money: totals.length === 1 ? totals[0] : undefined,
      message:
        `${formatTotals(accounts)} is left out, in ${count(accounts.length, 'unlisted account')}: ${listed(names, 3)}. ` +
        `For rows, add them under cloud_providers or set report.unlisted to include.${noAccountHint}`,
    },
    ...ours.map((account): Finding => ({
      code: 'unlisted-in-cost-center',
      severity: 'warning',
      source: account.source,
      account: { provider: account.provider, accountId: account.accountId },
      money: { amount: account.amount, currency: account.currency },
      message: `${describeAccount(account)} is in cost centre ${account.costCenter ?? ''} but is not listed, so ${formatMoney(account)} is left out. Add it under cloud_providers.`,
    })),
  ];
}
