import { type Decimal, ZERO } from '../model/decimal.js';
import { formatMoney, roundMoney } from '../model/money.js';
import { monthTitle } from '../model/month.js';
import type { Reconciliation, Report } from '../model/report.js';

/** `August 2024, UnblendedCost, settled`. */
export function reportHeading({ month, costType, status }: Report): string {
  return `${monthTitle(month)}, ${costType}, ${status}`;
}

/** One source's tie-out, as a sentence. */
export function tieOutSentence(entry: Reconciliation): string {
  const {
    source,
    currency,
    state,
    controlTotal,
    rows,
    leftOut = ZERO,
    countedElsewhere = ZERO,
  } = entry;
  const money = (amount: Decimal = ZERO) => formatMoney({ amount, currency });
  const term = (amount: Decimal, name: string) =>
    roundMoney(amount, currency).eq(0) ? '' : `; ${money(amount)} ${name}`;
  const rest = term(leftOut, 'left out') + term(countedElsewhere, 'counted from another source');
  switch (state) {
    case 'tied':
      return `${source} ties to its own total of ${money(controlTotal)}${rest}`;
    case 'partly checked':
      return `${source} comes to ${money(controlTotal)}, and ties where it has a total of its own${rest}`;
    case 'no total of its own':
      return `${source}: ${currency ? money(rows) : 'nothing'} in rows, with no total of its own to check against${rest}`;
    case 'not tied':
      return `${source} does not tie to its own total of ${money(controlTotal)}: ${money(entry.unattributed)} unattributed${rest}`;
    case 'failed':
      return `${source} failed`;
  }
}
