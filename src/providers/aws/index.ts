import { COST_TYPES } from '../../model/cost-type.js';
import { formatTotals } from '../../model/money.js';
import { addMonths, monthOf } from '../../model/month.js';
import type { RunContext } from '../../runtime/context.js';
import type { Provider } from '../provider.js';
import type { Source } from '../source.js';
import { type AwsPayer, awsSchema } from './config.js';
import { organizationRosters } from './organization/rosters.js';
import { payerName, signInScope } from './sign-in.js';

export const aws: Provider<AwsPayer[]> = {
  schema: awsSchema,
  sources: (payers, { sections }) =>
    payers
      // In costpuller's files, an aws section beside cloudability serves only the tag flags.
      .filter(({ direct }) => direct ?? !sections.includes('cloudability'))
      .map((payer) => costExplorerSource(payerName(payer, payers), payer)),
  rosters: organizationRosters,
};

function costExplorerSource(name: string, payer: AwsPayer): Source {
  const open = async (context: RunContext) => {
    const { openCostExplorer } = await import('./cost-explorer.js');
    return openCostExplorer(name, payer, context);
  };
  return {
    name,
    kind: 'api',
    providers: ['Amazon'],
    scope: payer.payer_id ? `payer ${payer.payer_id}` : signInScope(payer),
    costTypes: COST_TYPES,
    async pull(request, context) {
      const [query, { pullStatements }] = await Promise.all([
        open(context),
        import('./statements.js'),
      ]);
      return pullStatements(request, { query, payerId: payer.payer_id, now: context.now() });
    },
    async check(context) {
      const month = addMonths(monthOf(context.now()), -1);
      const query = await open(context);
      const { periods } = await query({ first: month, last: month, costType: 'UnblendedCost' });
      return `Cost Explorer has ${formatTotals([...periods.values()].flatMap(({ total }) => total ?? []))} for ${month}`;
    },
    async explore(request, context) {
      const { askExplorer } = await import('./explore.js');
      return askExplorer(request, await open(context));
    },
  };
}
