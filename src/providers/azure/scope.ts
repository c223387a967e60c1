/** Widest first, which is the order in which scopes claim a subscription. */
const KINDS = {
  'billing account': 'providers/Microsoft.Billing/billingAccounts/*',
  'billing profile': 'providers/Microsoft.Billing/billingAccounts/*/billingProfiles/*',
  'management group': 'providers/Microsoft.Management/managementGroups/*',
  subscription: 'subscriptions/*',
};

type ScopeKind = keyof typeof KINDS;

export interface Scope {
  readonly kind: ScopeKind;
  /** With no slash at either end. */
  readonly path: string;
  /** The last part of the path. */
  readonly id: string;
}

const WIDEST_FIRST = Object.keys(KINDS) as ScopeKind[];
const GUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const ID = String.raw`\w[\w:.()-]*`;

/** Reads a scope's path, or a bare subscription id. */
export function parseScope(text: string): Scope | undefined {
  const path = GUID.test(text) ? `subscriptions/${text}` : text.replace(/^\/|\/$/g, '');
  const kind = WIDEST_FIRST.find((name) =>
    new RegExp(`^${KINDS[name].replaceAll('.', '\\.').replaceAll('*', ID)}$`, 'i').test(path),
  );
  return kind && { kind, path, id: path.slice(path.lastIndexOf('/') + 1) };
}

/** Widest first, without those whose path shows that another in the list holds all their cost. */
export function outermost<Item extends { readonly scope: Scope }>(items: readonly Item[]): Item[] {
  const width = ({ scope }: Item) => WIDEST_FIRST.indexOf(scope.kind);
  const prefix = ({ scope }: Item) => `${scope.path.toLowerCase()}/`;
  return items
    .toSorted((a, b) => width(a) - width(b))
    .filter(
      (item, index, sorted) =>
        sorted.findIndex((other) => prefix(item).startsWith(prefix(other))) === index,
    );
}
