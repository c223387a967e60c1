import { accountKey, bareId, describeAccount } from '../model/account.js';
import { compareText, groupBy } from '../model/collections.js';
import { type Decimal, sumOf } from '../model/decimal.js';
import type { Finding } from '../model/finding.js';
import { formatAmount, formatMoney, minorPlaces, roundMoney } from '../model/money.js';
import type { Restatement } from '../model/report.js';
import type { CostLine, SourcedStatement, Statement } from '../model/statement.js';
import { listed } from '../model/wording.js';
import { accountNameOf } from './account-rows.js';

/** A month as it was stored, and as its source gives it now. */
export interface Repull {
  readonly before: Statement;
  readonly after: SourcedStatement;
}

/** The accounts in which any service moved by a minor unit or more. */
export function restatementsOf({ before, after }: Repull): Restatement[] {
  const keyOf = (line: CostLine) => `${accountKey(line)}\n${line.currency}`;
  const old = groupBy(before.lines, keyOf);
  const fresh = groupBy(after.lines, keyOf);
  return [...new Map([...old, ...fresh])]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([key, sample]) => {
      const [{ provider, currency }] = sample;
      const oldLines = old.get(key) ?? [];
      const newLines = fresh.get(key) ?? [];
      const changes = [
        ...newLines,
        ...oldLines.map((line) => ({ ...line, amount: line.amount.neg() })),
      ];
      const services = [...groupBy(changes, (line) => line.service)]
        .map(([service, lines]) => ({ service, amount: roundMoney(sumOf(lines), currency) }))
        .filter(({ amount }) => !amount.eq(0))
        .sort((a, b) => b.amount.abs().cmp(a.amount.abs()) || compareText(a.service, b.service));
      const totals = {
        before: roundMoney(sumOf(oldLines), currency),
        after: roundMoney(sumOf(newLines), currency),
      };
      if (services.length === 0 && totals.before.eq(totals.after)) return [];
      const accountId = bareId(sample[0]);
      const accountName = accountNameOf(accountId, sample);
      return [
        {
          month: after.month,
          source: after.source.name,
          provider,
          accountId,
          accountName,
          currency,
          ...totals,
          services,
        },
      ];
    });
}

export function describeMoves({ services, currency }: Restatement, most?: number): string {
  const signed = (amount: Decimal) =>
    `${amount.gt(0) ? '+' : ''}${formatAmount(amount, minorPlaces(currency))}`;
  return listed(
    services.map(({ service, amount }) => `${service} ${signed(amount)}`),
    most,
  );
}

/** A provisional month is expected to move; a settled one may have been booked. */
export function restatementFinding(restatement: Restatement, wasSettled: boolean): Finding {
  const { month, source, provider, accountId, currency, before, after } = restatement;
  const money = (amount: Decimal) => formatMoney({ amount, currency });
  const moves = describeMoves(restatement, 3) || 'rounding';
  return {
    code: 'restated',
    severity: wasSettled ? 'warning' : 'note',
    source,
    account: { provider, accountId },
    money: { amount: after.minus(before), currency },
    message: `${month} is restated for ${describeAccount(restatement)}: it was ${money(before)} and is now ${money(after)} (${moves}). If the old figure was booked, book the difference.`,
  };
}
