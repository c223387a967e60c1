import {
  accountKey,
  bareId,
  type ListedAccount,
  NO_ACCOUNT,
  UNASSIGNED_TEAM,
} from '../model/account.js';
import { unique } from '../model/collections.js';
import type { Finding } from '../model/finding.js';
import type { Policy } from '../model/policy.js';
import type { Claim } from './claims.js';

export interface AccountBook {
  /** By account key, in the order of accounts.yaml. */
  readonly listed: ReadonlyMap<string, ListedAccount>;
  readonly findings: readonly Finding[];
  /** Undefined for an account that is left out. */
  teamOf(account: { readonly key: string; readonly provider: string }): string | undefined;
}

/** Who owns each account. `seen` corrects accounts that are listed under the wrong cloud. */
export function createAccountBook(policy: Policy, seen: readonly Claim[]): AccountBook {
  const seenKeys = new Set(seen.map(({ key }) => key));
  const providers = unique(seen.map(({ provider }) => provider));
  const writtenKeys = new Set(policy.listed?.map(accountKey));
  const listed = new Map<string, ListedAccount>();
  const findings: Finding[] = [];

  for (const written of policy.listed ?? []) {
    const isNoAccount = bareId(written) === NO_ACCOUNT;
    const account = isNoAccount ? { ...written, accountId: NO_ACCOUNT } : written;
    const settled = isNoAccount || seenKeys.has(accountKey(account));
    const provider = providers.find((candidate) => {
      const key = accountKey({ ...account, provider: candidate });
      return settled ? key === accountKey(account) : seenKeys.has(key) && !writtenKeys.has(key);
    });
    if (provider && !settled) {
      findings.push({
        code: 'wrong-cloud',
        severity: 'warning',
        account: { provider, accountId: account.accountId },
        message: `${account.accountId} is listed under ${account.provider}, but its spend is on ${provider} and is shown there. Move it in accounts.yaml.`,
      });
    }
    const placed = { ...account, provider: provider ?? account.provider };
    if (!listed.has(accountKey(placed))) listed.set(accountKey(placed), placed);
  }

  const includesAll = !policy.listed || policy.unlisted === 'include';
  return {
    listed,
    findings,
    teamOf: ({ key, provider }) =>
      listed.get(key)?.team ??
      (includesAll || policy.includedProviders.includes(provider) ? UNASSIGNED_TEAM : undefined),
  };
}
