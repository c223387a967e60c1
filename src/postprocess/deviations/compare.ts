import { accountKey, describeAccount } from '../../model/account.js';
import { groupBy } from '../../model/collections.js';
import { percentOf, ZERO } from '../../model/decimal.js';
import type { Finding } from '../../model/finding.js';
import { NO_CURRENCY } from '../../model/money.js';
import { addMonths, type Month } from '../../model/month.js';
import type { AccountRow, EarlierMonth } from '../../model/report.js';
import type { RowRules } from '../account-rows.js';
import { creditChange } from './credits.js';
import { type Case, judge, type Verdict } from './judge.js';

/** An earlier month, and how far its silence about an account means that it spent nothing. */
export interface ComparedMonth extends EarlierMonth {
  /** The rows at this month's rates, so that a moving rate is no anomaly. */
  readonly atTodaysRates: readonly AccountRow[];
  /** Each `coverageKey` that had any spend. */
  readonly covered: ReadonlySet<string>;
}

export function coverageKey(source: string | undefined, provider: string): string {
  return `${source ?? ''}\n${provider}`;
}

const ADVICE = {
  high: 'Ask the team whether it was planned.',
  low: 'Check that the bill is complete, or that something was shut down.',
  new: 'Check that it has the right team.',
  missing: 'Check whether it was closed or moved to another payer.',
} as const;

/** Fills `Previous` to `Note`. With `earlier` absent, only standard values are checked. */
export function compareRowsWithHistory(
  rows: readonly AccountRow[],
  period: {
    readonly month: Month;
    readonly running: boolean;
    readonly earlier: readonly ComparedMonth[] | undefined;
  },
  { book, policy }: RowRules,
): { rows: AccountRow[]; findings: Finding[] } {
  const { month, running } = period;
  const earlier = period.earlier?.map((past) => ({
    month: past.month,
    booked: lookUp(past.rows, past.covered),
    level: lookUp(past.atTodaysRates, past.covered),
  }));
  const lastMonth = earlier?.find((past) => past.month === addMonths(month, -1));
  const siblings = groupBy(rows, accountKey);
  const findings: Finding[] = [];

  const compared = rows.map((row): AccountRow => {
    const key = accountKey(row);
    const previous = lastMonth?.booked(key, row)?.total;
    const { total } = row;
    if (!total) return { ...row, previous };

    const listed = book.listed.get(key);
    const history = earlier?.flatMap((past) => {
      const lines = past.level(key, row)?.lines;
      return lines ? [{ month: past.month, lines }] : [];
    });
    // A standard value is one amount of money: it fits neither a quantity nor two currencies.
    const standard =
      row.currency !== NO_CURRENCY && siblings.get(key)?.length === 1 ? listed : undefined;
    const subject: Case = { row, total, month, running, history, standard, policy };
    const verdict = listed?.mute ? muted(judge(subject)) : judge(subject);

    const lastLines =
      running || listed?.mute || verdict.flag === 'missing'
        ? undefined
        : lastMonth?.level(key, row)?.lines;
    const credit = lastLines?.length ? creditChange(row, lastLines, policy.minAmount) : undefined;
    findings.push(...flagFinding(subject, verdict), ...(credit ? [credit] : []));

    const { expected, flag } = verdict;
    const deviation = expected && total.minus(expected);
    const creditNote =
      credit && `A large credit ${credit.code === 'credit-started' ? 'started' : 'ended'}.`;
    return {
      ...row,
      previous,
      changePercent: previous && percentOf(total.minus(previous), previous),
      expected,
      deviation,
      deviationPercent: deviation && percentOf(deviation, expected),
      flag,
      note: [verdict.note, creditNote].filter(Boolean).join(' ') || undefined,
    };
  });
  return { rows: compared, findings };
}

/** Finds an account's earlier row: zero if its source had its cloud and not it, else unknown. */
function lookUp(rows: readonly AccountRow[], covered: ReadonlySet<string>) {
  const accounts = groupBy(rows, accountKey);
  return (
    key: string,
    { source, provider, currency }: AccountRow,
  ): Pick<AccountRow, 'total' | 'lines'> | undefined => {
    const own = accounts.get(key);
    if (own) return own.find((row) => row.currency === currency);
    return covered.has(coverageKey(source, provider)) ? { total: ZERO, lines: [] } : undefined;
  };
}

function muted({ expected, flag, note }: Verdict): Verdict {
  return { expected, note: flag ? 'Muted in accounts.yaml.' : note };
}

function flagFinding(
  { row, policy, standard }: Case,
  { flag, note = '', amount = ZERO }: Verdict,
): Finding[] {
  if (!flag || flag === 'failed') return [];
  const { provider, accountId, currency } = row;
  const alarming = amount.abs().gte(policy.minAmount) || standard?.standardValue?.gt(0);
  return [
    {
      code: flag === 'new' || flag === 'missing' ? `account-${flag}` : `spend-${flag}`,
      severity: alarming ? 'warning' : 'note',
      account: { provider, accountId },
      money: { amount, currency },
      message: `${describeAccount(row)}: ${note} ${ADVICE[flag]}`,
    },
  ];
}
