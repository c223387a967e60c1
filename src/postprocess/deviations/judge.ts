import type { ListedAccount } from '../../model/account.js';
import { type Decimal, decimal, sumOf, ZERO } from '../../model/decimal.js';
import { roundMoney } from '../../model/money.js';
import { type Month, monthTitle } from '../../model/month.js';
import type { Policy } from '../../model/policy.js';
import type { AccountRow, Flag } from '../../model/report.js';
import { type CostLine, isGross } from '../../model/statement.js';
import { count } from '../../model/wording.js';
import { explainChange, largestServices } from './explain.js';
import { forecast, LEAST_MONTHS } from './forecast.js';

export interface PastMonth {
  readonly month: Month;
  /** Empty when the account's source answered and it spent nothing. */
  readonly lines: readonly CostLine[];
}

export interface Case {
  readonly row: AccountRow;
  readonly total: Decimal;
  readonly month: Month;
  readonly running: boolean;
  /** The months that are known, oldest first; absent when comparison is off. */
  readonly history: readonly PastMonth[] | undefined;
  readonly standard: Pick<ListedAccount, 'standardValue' | 'deviationPercent'> | undefined;
  readonly policy: Policy;
}

export interface Verdict {
  readonly expected?: Decimal | undefined;
  readonly flag?: Flag;
  readonly note?: string | undefined;
  /** The money at stake, when there is a flag. */
  readonly amount?: Decimal;
}

const RUNNING_NOTE = 'The month is still running.';

export function judge(subject: Case): Verdict {
  const { standard, history } = subject;
  const presence = history && judgePresence(subject, history);
  if (standard?.standardValue?.gt(0)) {
    return {
      ...presence,
      ...judgeByStandard(subject, standard.standardValue, standard.deviationPercent ?? ZERO),
    };
  }
  return presence ?? (history ? judgeByHistory(subject, history) : {});
}

/** costpuller's rule: the total, credits and tax included, against a value that the user states. */
function judgeByStandard(subject: Case, standardValue: Decimal, allowedPercent: Decimal): Verdict {
  const { row, total, running, history = [] } = subject;
  const { lines, currency } = row;
  const expected = roundMoney(standardValue, currency);
  const amount = total.minus(expected);
  if (amount.abs().times(100).lte(standardValue.times(allowedPercent))) return { expected };
  if (running && amount.lt(0)) return { expected, note: RUNNING_NOTE };
  if (lines.length === 0)
    return {
      expected,
      amount,
      flag: 'missing',
      note: 'No spend this month, although it has a standard value.',
    };
  const change = explainChange({
    lines,
    history: history.map((past) => past.lines),
    expected,
    currency,
  });
  const note = `The total is ${change}. The standard value allows ${allowedPercent.toFixed()}%.`;
  return { expected, amount, flag: amount.gt(0) ? 'high' : 'low', note };
}

/** An account that has appeared or vanished. */
function judgePresence({ row, running }: Case, history: readonly PastMonth[]): Verdict | undefined {
  const { currency } = row;
  const spent = (lines: readonly CostLine[]) => !roundMoney(sumOf(gross(lines)), currency).eq(0);
  const last = history.at(-1);
  if (last && spent(row.lines) && !history.some((past) => spent(past.lines))) {
    const note = `New: no spend in the ${count(history.length, 'month')} before. It is mostly ${largestServices(gross(row.lines), currency)}.`;
    return { flag: 'new', note, amount: sumOf(gross(row.lines)) };
  }
  if (last && spent(last.lines) && row.lines.every((line) => line.amount.eq(0))) {
    if (running) return { note: RUNNING_NOTE };
    const note = `No spend this month. In ${monthTitle(last.month)} it was mostly ${largestServices(gross(last.lines), currency)}.`;
    return { flag: 'missing', note, amount: sumOf(gross(last.lines)).neg() };
  }
  return undefined;
}

function judgeByHistory(subject: Case, known: readonly PastMonth[]): Verdict {
  const { row, total, month, running, policy } = subject;
  const { currency } = row;
  // Months before the account's first charge say nothing of its habits.
  const first = known.findIndex((past) => past.lines.some((line) => !line.amount.eq(0)));
  const history =
    first < 0 ? [] : known.slice(first).map((past) => ({ ...past, lines: gross(past.lines) }));
  if (history.length === 0 && row.lines.length === 0) return { note: 'No spend.' };
  if (history.length < LEAST_MONTHS) {
    const months =
      history.length === 0 ? 'no earlier month' : `only ${count(history.length, 'earlier month')}`;
    return { note: `Too little history to judge: ${months}.` };
  }

  const lines = gross(row.lines);
  const spend = roundMoney(sumOf(lines), currency);
  const range = forecast(
    history.map((past) => ({ month: past.month, amount: sumOf(past.lines).toNumber() })),
    month,
  );
  const usual = roundMoney(decimal(range.expected), currency);
  const amount = spend.minus(usual);
  // Credits and tax are taken as they came, so that the deviation is the change in spend alone.
  const expected = total.minus(amount);

  const matters =
    amount.abs().gte(policy.minAmount) &&
    amount.abs().times(100).gte(usual.times(policy.minPercent));
  if (running && amount.lt(0)) return { expected, note: RUNNING_NOTE };
  if (!matters || (spend.gte(range.low) && spend.lte(range.high))) return { expected };
  const change = explainChange({
    lines,
    history: history.map((past) => past.lines),
    expected: usual,
    currency,
    isPartOfRow: !spend.eq(total),
  });
  const what = spend.eq(total) ? 'Spend' : 'Spend before credits and tax';
  return { expected, amount, flag: amount.gt(0) ? 'high' : 'low', note: `${what} is ${change}.` };
}

function gross(lines: readonly CostLine[]): CostLine[] {
  return lines.filter((line) => isGross(line.charge));
}
