import { describeAccount, NO_ACCOUNT } from '../model/account.js';
import type { Finding } from '../model/finding.js';
import { formatTotals, type Money, roundMoney, totalsByCurrency } from '../model/money.js';
import { type Claim, payersOf } from './claims.js';

// Sources round and refresh at their own times, so a gap below this share is only a note.
const NOTABLE_DISAGREEMENT = 0.01;

/** A bill that names no account cannot be matched with another source's accounts on its cloud. */
export function possibleDoubles(counted: readonly Claim[]): Finding[] {
  const billed = counted.filter(({ statement }) => statement.source.kind !== 'manual');
  return billed.flatMap(({ provider, accountId, statement, lines }): Finding[] => {
    if (accountId !== NO_ACCOUNT || statement.source.kind !== 'files') return [];
    const isWholeBill =
      statement.lines.filter((line) => line.provider === provider).length === lines.length;
    const rival = billed.find(
      (other) => other.provider === provider && other.statement !== statement,
    );
    if (!isWholeBill || !rival) return [];
    const { name } = statement.source;
    return [
      {
        code: 'may-count-twice',
        severity: 'warning',
        source: name,
        account: { provider, accountId },
        message:
          `${name} has ${formatTotals(lines)} on ${provider} and names no account, so it cannot be matched with ${rival.statement.source.name}, and both are counted. ` +
          'If they are the same bill, remove one, or export it by account.',
      },
    ];
  });
}

/** Two payers each bill their own part of the month, so even equal amounts are not the same money. */
function isOnTwoBills(winners: readonly Claim[], loser: Claim): boolean {
  const [counted, own] = [winners.flatMap(payersOf), payersOf(loser)];
  return (
    loser.statement.source.kind === 'api' &&
    counted.length > 0 &&
    own.some((payer) => !counted.includes(payer)) &&
    totalsByCurrency(loser.lines).some(
      ({ amount, currency }) => !roundMoney(amount, currency).eq(0),
    )
  );
}

export function disagreement(winners: readonly Claim[], loser: Claim): Finding[] {
  const lines = winners.flatMap((winner) => winner.lines);
  const negated = loser.lines.map(({ amount, currency }) => ({ amount: amount.neg(), currency }));
  const gaps = totalsByCurrency([...lines, ...negated]).filter(
    ({ amount, currency }) => !roundMoney(amount, currency).eq(0),
  );
  const [gap] = gaps;
  const hasMoved = isOnTwoBills(winners, loser);
  if (!gap && !hasMoved) return [];
  const isNotable = ({ amount, currency }: Money) =>
    !totalsByCurrency(lines).some(
      (total) =>
        total.currency === currency &&
        amount.abs().lt(total.amount.abs().times(NOTABLE_DISAGREEMENT)),
    );
  const { provider, accountId, statement } = loser;
  // Two of the cloud's own bills differ when the account changed payer, and then a part is not counted.
  const whenNotable = statement.source.kind === 'api' ? 'error' : 'warning';
  const isPart = statement.source.lacksPurchases && gaps.every(({ amount }) => amount.gt(0));
  const isSerious = hasMoved || (!isPart && gaps.some(isNotable));
  return [
    {
      code: 'sources-disagree',
      severity: isSerious ? whenNotable : 'note',
      source: statement.source.name,
      account: { provider, accountId },
      money: gaps.length === 1 ? gap : undefined,
      message:
        `${describeAccount(loser)} is counted from ${winners[0]?.statement.source.name ?? ''} at ${formatTotals(lines)}, ` +
        `but ${statement.source.name} says ${formatTotals(loser.lines)}. ` +
        'Check that both are up to date, and that the account did not change payer during the month.',
    },
  ];
}
