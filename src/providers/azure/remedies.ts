import type { Refusal } from '../../network/refusal.js';
import type { Scope } from './scope.js';

const ROLES: Readonly<Record<Scope['kind'], string>> = {
  'billing account': 'EnrollmentReader (Enterprise Agreement) or Billing account reader',
  'billing profile': 'Billing profile reader',
  'management group': 'Cost Management Reader',
  subscription: 'Cost Management Reader',
};

const BY_CODE = new Map([
  ['AccountCostDisabled', 'Ask an enterprise administrator to switch on "AO view charges".'],
  ['DepartmentCostDisabled', 'Ask an enterprise administrator to switch on "DA view charges".'],
  ['IndirectCostDisabled', 'Ask your partner to publish prices for the enrollment.'],
  ['InvalidAuthenticationTokenTenant', 'Set tenant_id to the tenant that holds this scope.'],
  ['SubscriptionNotFound', 'Check the id, and that you sign in to the tenant that holds it.'],
  ['DisallowedOperation', 'This subscription cannot incur charges. Remove it from scope.'],
]);

export function isUnsupportedOffer({ code, said }: Refusal): boolean {
  return code === 'SubscriptionTypeNotSupported' || /offer.*is not supported/i.test(said);
}

export function remedyOf(refusal: Refusal, { kind, path }: Scope): string | undefined {
  const { status, code, said } = refusal;
  if (BY_CODE.has(code)) return BY_CODE.get(code);
  if (isUnsupportedOffer(refusal))
    return 'Cost Management has no figures for this offer. List the other subscriptions as scopes, and enter this one under manual.';
  if (kind === 'management group' && /valid subscriptions/i.test(said))
    return 'A management group does not cover Microsoft Customer Agreement subscriptions. Use the billing profile as the scope.';
  if (/^(Expired|Invalid)AuthenticationToken$/.test(code))
    return 'Get a new access_token with: az account get-access-token';
  // A missing billing role can be a 401.
  if (status === 401 || status === 403)
    return `Check the credentials, and grant the role ${ROLES[kind]} on /${path}.`;
  if (status === 404) return `Check the ${kind}'s id, and that you may see it.`;
  if (/Timeout$/.test(code)) return 'Run again later, or use a narrower scope.';
  return undefined;
}
