import { bareId } from '../../model/account.js';
import { formatTotals } from '../../model/money.js';
import { addMonths, monthOf } from '../../model/month.js';
import type { RunContext } from '../../runtime/context.js';
import type { Provider } from '../provider.js';
import type { Source } from '../source.js';
import { azureSchema, type AzureTenant } from './config.js';
import type { CostManagement } from './cost-query.js';
import { outermost, type Scope } from './scope.js';

type Open = (context: RunContext) => Promise<CostManagement>;

export const azure: Provider<AzureTenant[]> = {
  schema: azureSchema,
  sources(tenants) {
    const scopes = outermost(
      tenants.flatMap((tenant) => {
        const open = opener(tenant);
        return tenant.scope.map((scope) => ({ scope, open }));
      }),
    );
    return scopes.map(({ scope, open }) => {
      const twins = scopes.filter((other) => other.scope.id === scope.id);
      const name = `azure (${twins.length > 1 ? scope.path : scope.id})`;
      return scopeSource(scopes.length > 1 ? name : 'azure', scope, open);
    });
  },
};

/** Within a run, a tenant's scopes share one sign-in and one quota. */
function opener(tenant: AzureTenant): Open {
  const opened = new WeakMap<RunContext, Promise<CostManagement>>();
  return (context) => {
    const client =
      opened.get(context) ??
      import('./cost-query.js').then((module) => module.openCostManagement(tenant, context));
    opened.set(context, client);
    return client;
  };
}

function scopeSource(label: string, scope: Scope, open: Open): Source {
  const account = { provider: 'Azure', accountId: scope.id };
  return {
    name: label,
    kind: 'api',
    providers: ['Azure'],
    accounts:
      scope.kind === 'subscription' ? [{ ...account, accountId: bareId(account) }] : undefined,
    lacksPurchases: !scope.kind.startsWith('billing'),
    scope: scope.path.toLowerCase(),
    costTypes: ['UnblendedCost', 'AmortizedCost'],
    async pull(request, context) {
      const { pullStatements } = await import('./statements.js');
      return pullStatements(request, { label, scope }, await open(context), context);
    },
    async check(context) {
      const month = addMonths(monthOf(context.now()), -1);
      const client = await open(context);
      const total = await client.query({
        label,
        scope,
        month,
        costType: 'UnblendedCost',
        grouping: [],
      });
      return `the ${scope.kind} has ${formatTotals(total)} for ${month}`;
    },
  };
}
