import {
  accountKey,
  type AccountRef,
  bareId,
  describeAccount,
  NO_ACCOUNT,
} from '../model/account.js';
import { groupBy } from '../model/collections.js';
import type { Finding } from '../model/finding.js';
import { formatTotals, type Money, roundMoney, totalsByCurrency } from '../model/money.js';
import { type CostLine, SOURCE_KINDS, type SourcedStatement } from '../model/statement.js';

/** One account's lines in one statement. */
export interface Claim extends AccountRef {
  readonly key: string;
  readonly statement: SourcedStatement;
  readonly lines: readonly CostLine[];
}

export interface SourceChoice {
  readonly counted: readonly Claim[];
  /** Reported by a source, but counted from a better one. */
  readonly displaced: readonly Claim[];
  readonly findings: readonly Finding[];
}

// Sources round and refresh at their own times, so a gap below this share is only a note.
const NOTABLE_DISAGREEMENT = 0.01;

/** Counts each account from one source: the cloud's own API, then files, then an aggregator. */
export function chooseSources(statements: readonly SourcedStatement[]): SourceChoice {
  const counted: Claim[] = [];
  const displaced: Claim[] = [];
  const findings: Finding[] = [];
  const owners = new Map<string, Claim>();

  for (const statement of statements.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const claims = claimsOf(statement);
    const earlier = [...counted];
    for (const claim of claims) {
      const rivals =
        claim.accountId === NO_ACCOUNT
          ? rivalsForNoAccount(claim, claims, earlier)
          : [owners.get(claim.key) ?? []].flat();
      if (rivals.length > 0) {
        displaced.push(claim);
        findings.push(...disagreement(rivals, claim));
      } else {
        counted.push(claim);
        owners.set(claim.key, claim);
      }
    }
  }
  return { counted, displaced, findings: [...findings, ...possibleDoubles(counted)] };
}

/** A bill that names no account cannot be matched with another source's accounts on its cloud. */
function possibleDoubles(counted: readonly Claim[]): Finding[] {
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

function rankOf({ source }: SourcedStatement): number {
  return SOURCE_KINDS.indexOf(source.kind);
}

function claimsOf(statement: SourcedStatement): Claim[] {
  const spellings = groupBy(statement.lines, (line) => `${line.provider}\n${line.accountId}`);
  return [...groupBy(spellings.values(), ([line]) => accountKey(line))].map(([key, groups]) => {
    const [[first]] = groups;
    return {
      key,
      provider: first.provider,
      accountId: bareId(first),
      statement,
      lines: groups.flat(),
    };
  });
}

/**
 * Charges with no account have no id to match on. They are another source's too when that source
 * sees the same bill: the same payer, or the same accounts.
 */
function rivalsForNoAccount(
  claim: Claim,
  siblings: readonly Claim[],
  earlier: readonly Claim[],
): Claim[] {
  const sameCloud = earlier.filter((other) => other.provider === claim.provider);
  const accounts = new Set(
    siblings
      .filter((other) => other.provider === claim.provider && other !== claim)
      .map(({ key }) => key),
  );
  // With no accounts at all (a Cost Explorer download), these charges are the whole bill.
  if (accounts.size === 0 && claim.statement.source.kind !== 'manual') {
    const better = sameCloud.filter((other) => rankOf(other.statement) < rankOf(claim.statement));
    if (better.length > 0) return better;
  }
  const overlapping = new Set(
    sameCloud.filter(({ key }) => accounts.has(key)).map(({ statement }) => statement),
  );
  const payers = new Set(payersOf(claim));
  return sameCloud.filter(
    (other) =>
      other.accountId === NO_ACCOUNT &&
      (overlapping.has(other.statement) || payersOf(other).some((payer) => payers.has(payer))),
  );
}

function payersOf({ provider, lines }: Claim): string[] {
  return lines.flatMap(({ payerId }) =>
    payerId ? [accountKey({ provider, accountId: payerId })] : [],
  );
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

function disagreement(winners: readonly Claim[], loser: Claim): Finding[] {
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
