import { accountKey, type AccountRef, describeAccount } from '../../model/account.js';
import { groupBy } from '../../model/collections.js';
import { UsageError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { formatTotals, type Money } from '../../model/money.js';
import { firstDay, lastDay, type Month } from '../../model/month.js';
import type { Question } from '../../model/query.js';
import type { SplitLine } from '../../model/report-detail.js';
import { hasFineFilter, labelOf, lineFilter, needsOf, valueOf, wantsCharge } from './dimensions.js';
import type { Fact } from './figures.js';

/** Spend that has passed the filters, with its value for each of `groupBy`. */
export interface Piece extends Money, AccountRef {
  readonly source: string;
  readonly month: Month;
  readonly day?: string | undefined;
  readonly values: readonly (string | undefined)[];
}

export interface Detail {
  /** Every line of the sheet, oldest month first. */
  readonly lines: readonly SplitLine[];
  /** By source, what stands in for its lines. */
  readonly explored: ReadonlyMap<string, readonly Piece[]>;
  /** By source, why it cannot answer. */
  readonly refusals: ReadonlyMap<string, string>;
}

export function cannotAnswer(refusals: readonly string[]): UsageError {
  return new UsageError(
    `${refusals.join('.\n')}.\nAny source answers by month and by account, team, provider, service or category. For the other keys, see spendsheet query -help.`,
  );
}

/** The spend that a question is about, and a finding for what could not be placed. */
export function factsOf(
  question: Question,
  { lines, explored, refusals }: Detail,
  reach: { readonly months: readonly Month[]; originOf(piece: Omit<Piece, 'values'>): string },
): { facts: Fact[]; findings: Finding[] } {
  const { groupBy: keys, daily } = question;
  const passes = lineFilter(question.filters);
  const asked = lines.filter(
    (line) => !explored.has(line.source) && wantsCharge(question, line.charge) && passes(line),
  );
  const isFine = needsOf(question).length > 0;
  const isBlind = (line: SplitLine) => isFine && (!line.split || (daily && !line.day));
  const blind = groupBy(
    asked.filter((line) => isBlind(line) && reach.months.includes(line.month)),
    (line) => line.source,
  );
  const reasonOf = (source: string) =>
    refusals.get(source) ?? `${source} no longer has the detail of all its spend`;
  if (blind.size > 0 && explored.size === 0 && lines.every(isBlind))
    throw cannotAnswer([...blind.keys()].map(reasonOf));

  // Spend with no known value can still be a group, but it can neither be filtered nor dated.
  const dropped = daily || hasFineFilter(question);
  const findings = [...blind].map(([source, own]): Finding => ({
    code: 'source-cannot-answer',
    severity: dropped ? 'error' : 'warning',
    source,
    message: `${reasonOf(source)}. Its ${formatTotals(own)} is ${dropped ? 'left out' : 'under (unknown)'}.`,
  }));
  const pieces: Piece[] = [
    ...asked
      .filter((line) => !(dropped && isBlind(line)))
      .map((line) => ({ values: keys.map((dimension) => valueOf(line, dimension)), ...line })),
    ...[...explored.values()].flat(),
  ];

  const accountOf = newestSpelling(keys.includes('account') ? lines : []);
  const facts = pieces.map((piece): Fact => {
    const account = keys.includes('account') ? accountOf(piece) : undefined;
    return {
      origin: reach.originOf(piece),
      period: daily ? billedDay(piece) : piece.month,
      names: keys.map((dimension, index) =>
        dimension === 'account' && account
          ? describeAccount(account)
          : labelOf(dimension, piece.values[index]),
      ),
      accountId: account?.accountId,
      amount: piece.amount,
      currency: piece.currency,
    };
  });
  return { facts, findings: [...findings, ...(daily ? dayFindings(pieces) : [])] };
}

/** An account that was renamed is still one group, under its newest name. */
function newestSpelling(lines: readonly SplitLine[]) {
  const spelling = ({ provider, accountId }: AccountRef) => `${provider}\n${accountId}`;
  const spelled = new Map(lines.map((line) => [spelling(line), line]));
  const newest = new Map(
    [...spelled.values()]
      .sort((a, b) => Number(a.month > b.month) - Number(a.month < b.month))
      .map((line) => [accountKey(line), line]),
  );
  const accounts = new Map([...spelled].map(([key, line]) => [key, newest.get(accountKey(line))]));
  return (account: AccountRef) => accounts.get(spelling(account));
}

/** The day of use, kept within the billing month so that a month's days add up to its sheet. */
export function billedDay({ day, month }: Pick<Piece, 'day' | 'month'>): string {
  if (!day || day < firstDay(month)) return firstDay(month);
  return day.startsWith(month) ? day : lastDay(month);
}

function dayFindings(pieces: readonly Piece[]): Finding[] {
  const moved = pieces.filter(({ day, month }) => !day?.startsWith(month));
  const undivided = [...groupBy(pieces, ({ source, provider }) => `${provider} in ${source}`)]
    .filter(([, own]) => own.every(({ day }) => day?.endsWith('-01')))
    .map(([name]) => name);
  const findings: Finding[] = undivided.map((name) => ({
    code: 'days-undivided',
    severity: 'warning',
    message: `All of ${name} is dated the 1st, so its lines may be for whole months. For days, use a daily or hourly export.`,
  }));
  if (moved.length === 0) return findings;
  const message = `${formatTotals(moved)} was used outside the month that billed it, and is shown on that month's nearest day.`;
  return [...findings, { code: 'days-moved', severity: 'note', message }];
}
