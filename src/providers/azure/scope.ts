import { bareId } from '../../model/account.js';

/** In the order in which scopes claim a subscription: those that see most of its charges first. */
const KINDS = {
  'billing account': 'providers/Microsoft.Billing/billingAccounts/*',
  'billing profile': 'providers/Microsoft.Billing/billingAccounts/*/billingProfiles/*',
  subscription: 'subscriptions/*',
  'management group': 'providers/Microsoft.Management/managementGroups/*',
};

type ScopeKind = keyof typeof KINDS;

export interface Scope {
  readonly kind: ScopeKind;
  /** With no slash at either end. */
  readonly path: string;
  /** The last part of the path. */
  readonly id: string;
}

const FULLEST_FIRST = Object.keys(KINDS) as ScopeKind[];
const SUBSCRIPTION = /^(subscriptions\/)?[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/i;
const ID = String.raw`\w[\w:.()-]*`;

/** Reads a scope's path, or a bare subscription id. */
export function parseScope(text: string): Scope | undefined {
  const written = text.replace(/^\/|\/$/g, '');
  const path = SUBSCRIPTION.test(written)
    ? `subscriptions/${bareId({ provider: 'Azure', accountId: written })}`
    : written;
  const kind = FULLEST_FIRST.find((name) =>
    new RegExp(`^${KINDS[name].replaceAll('.', '\\.').replaceAll('*', ID)}$`, 'i').test(path),
  );
  return kind && { kind, path, id: path.slice(path.lastIndexOf('/') + 1) };
}

/** Fullest first, without those whose path shows that another in the list holds all their cost. */
export function outermost<Item extends { readonly scope: Scope }>(items: readonly Item[]): Item[] {
  const rank = ({ scope }: Item) => FULLEST_FIRST.indexOf(scope.kind);
  const prefix = ({ scope }: Item) => `${scope.path.toLowerCase()}/`;
  return items
    .toSorted((a, b) => rank(a) - rank(b))
    .filter(
      (item, index, sorted) =>
        sorted.findIndex((other) => prefix(item).startsWith(prefix(other))) === index,
    );
}
