import {
  accountKey,
  type AccountRef,
  describeAccount,
  NO_ACCOUNT,
  UNASSIGNED_TEAM,
} from '../model/account.js';
import { compareText, groupBy } from '../model/collections.js';
import type { Finding } from '../model/finding.js';
import { type Money, NO_CURRENCY } from '../model/money.js';
import type { AccountRow } from '../model/report.js';
import type { SourcedStatement, SourceFailure, SourceInfo } from '../model/statement.js';
import { amountsOf, type RowRules } from './account-rows.js';

export interface IdleInput {
  readonly spending: readonly AccountRow[];
  readonly statements: readonly SourcedStatement[];
  readonly failures: readonly SourceFailure[];
  readonly previous: readonly AccountRow[];
  /** Zero is an amount in the report currency; a quantity has none. */
  readonly currency: string | undefined;
}

/**
 * Rows for accounts with no lines this month: those listed, those that spent last month, and a
 * failed source's. They hold zeros only when a source that could have seen them has answered.
 */
export function idleRows(input: IdleInput, { book, categorizer }: RowRules) {
  const { spending, statements, failures } = input;
  const spent = new Set(spending.map(accountKey));
  const previous = groupBy(input.previous, accountKey);
  const candidates = new Map<string, AccountRef>(
    [...book.listed].filter(([, { closed }]) => !closed),
  );
  const others = [
    ...input.previous.filter((row) => !row.total?.eq(0)),
    ...failures.flatMap(({ source }) => source.accounts ?? []),
  ];
  for (const account of others) {
    if (!candidates.has(accountKey(account))) candidates.set(accountKey(account), account);
  }

  const currencyOf = currencyGuesser(statements);
  const cloudsIn = new Map(
    statements.map((own) => [own, new Set(own.lines.map((line) => line.provider))]),
  );
  const rows: AccountRow[] = [];
  const findings: Finding[] = [];
  for (const [key, { provider, accountId }] of candidates) {
    const team = book.teamOf({ key, provider });
    if (spent.has(key) || team === undefined) continue;
    const [before] = previous.get(key) ?? [];
    const account = { provider, accountId };
    const accountName = before?.accountName ?? book.listed.get(key)?.description;
    const currency = input.currency ?? before?.currency ?? currencyOf(provider);
    const row = {
      ...account,
      team,
      accountName,
      currency,
      payerId: before?.payerId,
      costCenter: before?.costCenter,
    };
    const failure = failures.find(({ source }) => couldSee(source, account));
    // A service was asked about the account. Files say nothing of a cloud that they do not hold.
    const witnesses = statements.filter(
      (statement) =>
        couldSee(statement.source, account) &&
        (statement.source.kind !== 'files' || cloudsIn.get(statement)?.has(provider)),
    );

    if (failure) {
      rows.push({ ...row, ...unknownAfter(failure) });
    } else if (witnesses.length === 0) {
      const note = `No source covers this ${provider} account this month, so its spend is unknown.`;
      rows.push({ ...row, lines: [], status: 'provisional', flag: 'missing', note });
      findings.push({
        code: 'no-source',
        severity: 'warning',
        account,
        message: `${describeAccount(row)}: ${note} Add a source, or the month's export.`,
      });
    } else {
      const status = witnesses.every(({ settled }) => settled) ? 'settled' : 'provisional';
      rows.push({
        ...row,
        ...amountsOf([], currency, categorizer.columns),
        status,
        source: before?.source,
      });
      const listed = book.listed.get(key);
      if (listed && !listed.mayBeIdle && !listed.mute && !before) findings.push(noSpend(row));
    }
  }

  // The sheet itself must show a gap, even when nobody knows which accounts are in it.
  for (const failure of failures) {
    if (rows.some((row) => row.flag === 'failed' && row.source === failure.source.name)) continue;
    const { name, providers = [] } = failure.source;
    const provider = providers.length === 1 ? providers.join() : name;
    const account = { provider, accountId: NO_ACCOUNT, accountName: `(accounts of ${name})` };
    rows.push({
      ...account,
      team: UNASSIGNED_TEAM,
      currency: NO_CURRENCY,
      ...unknownAfter(failure),
    });
  }
  return { rows, findings };
}

function couldSee({ providers, accounts }: SourceInfo, account: AccountRef): boolean {
  if (accounts) return accounts.some((own) => accountKey(own) === accountKey(account));
  return providers?.includes(account.provider) ?? true;
}

function unknownAfter({ source }: SourceFailure) {
  const note = `${source.name} failed, so this amount is unknown.`;
  return { source: source.name, lines: [], status: 'provisional', flag: 'failed', note } as const;
}

function noSpend(account: AccountRef): Finding {
  const { provider, accountId } = account;
  return {
    code: 'no-spend',
    severity: 'warning',
    account: { provider, accountId },
    message: `${describeAccount(account)} is listed, but no source reports spend for it, so its row is zeros. Check the id, and that a source can see it.`,
  };
}

/** The currency that most of a cloud's lines are billed in, or failing that, most of anyone's. */
function currencyGuesser(statements: readonly SourcedStatement[]): (provider: string) => string {
  const lines = statements.flatMap((statement) => statement.lines);
  const byProvider = new Map(
    [...groupBy(lines, (line) => line.provider)].map(([name, own]) => [
      name,
      commonestCurrency(own),
    ]),
  );
  const anyone = commonestCurrency([
    ...lines,
    ...statements.flatMap(({ control }) => control?.totals ?? []),
  ]);
  return (provider) => byProvider.get(provider) ?? anyone;
}

function commonestCurrency(amounts: readonly Money[]): string {
  const [first] = [...groupBy(amounts, ({ currency }) => currency)].sort(
    ([a, ofA], [b, ofB]) => ofB.length - ofA.length || compareText(a, b),
  );
  return first?.[0] ?? NO_CURRENCY;
}
