import { NO_ACCOUNT } from '../model/account.js';
import type { Finding } from '../model/finding.js';
import { SOURCE_KINDS, type SourcedStatement } from '../model/statement.js';
import { type Claim, claimsOf, payersOf } from './claims.js';
import { disagreement, possibleDoubles } from './source-conflicts.js';

export interface SourceChoice {
  readonly counted: readonly Claim[];
  /** Reported by a source, but counted from a better one. */
  readonly displaced: readonly Claim[];
  readonly findings: readonly Finding[];
}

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

function rankOf({ source }: SourcedStatement): number {
  return SOURCE_KINDS.indexOf(source.kind);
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
