import type { Decimal } from './decimal.js';

export interface AccountRef {
  /** `Amazon`, `Azure`, `GCP`, `IBM` or another vendor's name. */
  readonly provider: string;
  readonly accountId: string;
}

/** An account that accounts.yaml, or an organisation's own directory, gives to a team. */
export interface ListedAccount extends AccountRef {
  readonly team: string;
  readonly description?: string | undefined;
  readonly standardValue?: Decimal | undefined;
  readonly deviationPercent?: Decimal | undefined;
  readonly mute?: boolean | undefined;
  /** A month without spend is no surprise, so it needs no finding. */
  readonly mayBeIdle?: boolean | undefined;
  /** It keeps its team for what it still spends, but gets no row for being listed. */
  readonly closed?: boolean | undefined;
}

/** The id of charges that belong to no account, such as an unused reservation. */
export const NO_ACCOUNT = '';
/** Their name, and the `accountid` that lists them in accounts.yaml. */
export const NO_ACCOUNT_NAME = '(no account)';
export const UNASSIGNED_TEAM = 'Unassigned';

const PROVIDER_SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(aws|amazon|amazon web services\b.*)$/i, 'Amazon'],
  [/^(azure|microsoft|microsoft azure)$/i, 'Azure'],
  [/^(gcp|google|google cloud|google cloud platform)$/i, 'GCP'],
  [/^(ibm|ibm ?cloud)$/i, 'IBM'],
  [/^(oci|oracle|oracle cloud|oracle cloud infrastructure)$/i, 'Oracle'],
];

/** The one spelling of a well-known cloud; any other vendor keeps its own. */
export function providerName(text: string): string {
  const name = text.trim();
  return PROVIDER_SPELLINGS.find(([pattern]) => pattern.test(name))?.[1] ?? name;
}

/** An id as it prints when accounts.yaml does not spell it: 12 digits, a hyphenated GUID. */
export function bareId({ provider, accountId }: AccountRef): string {
  const id = accountId.trim().replace(/^\/?subscriptions\//i, '');
  if (id === NO_ACCOUNT_NAME) return NO_ACCOUNT;
  const compact = id.replaceAll('-', '');
  if (provider === 'Amazon' && /^\d+$/.test(compact)) return compact;
  if (provider === 'Azure' && /^[0-9a-f]{32}$/i.test(compact)) {
    return compact.toLowerCase().replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }
  return provider === 'IBM' ? id.replace(/^a\//, '') : id;
}

/** Equal for every spelling of one account. */
export function accountKey(account: AccountRef): string {
  let id = bareId(account).toLowerCase();
  if (account.provider === 'Amazon' || account.provider === 'Azure') id = id.replaceAll('-', '');
  // A spreadsheet drops an AWS id's leading zeros; it is still the same account.
  if (account.provider === 'Amazon' && /^\d+$/.test(id)) id = id.padStart(12, '0');
  return `${account.provider.toLowerCase()}\n${id}`;
}

/** `Amazon 012345678901 (payments-prod)`, for sentences. */
export function describeAccount(
  account: AccountRef & { readonly accountName?: string | undefined },
): string {
  const { provider, accountId, accountName } = account;
  if (accountId === NO_ACCOUNT) return `${provider} ${NO_ACCOUNT_NAME}`;
  const named = accountName && accountName !== accountId ? ` (${accountName})` : '';
  return `${provider} ${accountId}${named}`;
}
