import { describeAccount } from '../../model/account.js';
import { type Decimal, sumOf } from '../../model/decimal.js';
import type { Finding } from '../../model/finding.js';
import { formatMoney } from '../../model/money.js';
import type { AccountRow } from '../../model/report.js';
import { type CostLine, isCredit, isGross } from '../../model/statement.js';

/** A credit is large from this share of the spend that it offsets. */
const LARGE_SHARE = 0.1;
/** It has started or ended when the other month has less than this share of it. */
const REMNANT_SHARE = 0.25;

/** A large credit that starts or ends moves the total although nobody's usage changed. */
export function creditChange(
  row: AccountRow,
  lastMonth: readonly CostLine[],
  minAmount: Decimal,
): Finding | undefined {
  const { provider, accountId, currency, lines } = row;
  const money = (amount: Decimal) => formatMoney({ amount, currency });
  const now = creditIn(lines);
  const before = creditIn(lastMonth);
  const standsOut = (credit: typeof now, other: typeof now) =>
    credit.amount.minus(other.amount).gte(minAmount) &&
    credit.share >= LARGE_SHARE &&
    other.amount.lt(credit.amount.times(REMNANT_SHARE)) &&
    // A discount that only followed usage up or down keeps its share.
    other.share < credit.share / 2;

  const started = standsOut(now, before);
  if (!started && !standsOut(before, now)) return undefined;
  return {
    code: started ? 'credit-started' : 'credit-ended',
    severity: 'warning',
    account: { provider, accountId },
    money: { amount: before.amount.minus(now.amount), currency },
    message:
      `A large credit ${started ? 'started' : 'ended'} for ${describeAccount(row)}: ${money(now.amount)} this month, ` +
      `${money(before.amount)} the month before. ${started ? 'Find out when it runs out.' : 'Budget for the full cost.'}`,
  };
}

function creditIn(lines: readonly CostLine[]): { amount: Decimal; share: number } {
  const amount = sumOf(lines.filter((line) => isCredit(line.charge))).neg();
  const spend = sumOf(lines.filter((line) => isGross(line.charge)));
  return {
    amount,
    share: amount.gt(0) ? amount.div(spend.gt(amount) ? spend : amount).toNumber() : 0,
  };
}
