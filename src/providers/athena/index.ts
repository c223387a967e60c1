import { COST_TYPES } from '../../model/cost-type.js';
import type { RunContext } from '../../runtime/context.js';
import { signInScope } from '../aws/sign-in.js';
import type { Provider } from '../provider.js';
import type { Source } from '../source.js';
import { athenaSchema, type AthenaTable } from './config.js';

export const athena: Provider<AthenaTable[]> = {
  schema: athenaSchema,
  sources: (tables) =>
    tables.map((own) => tableSource(tables.length > 1 ? `athena (${own.table})` : 'athena', own)),
};

function tableSource(name: string, settings: AthenaTable): Source {
  const { catalog, database, table, region } = settings;
  const open = async (context: RunContext) =>
    (await import('./bill.js')).openBill(name, settings, context);
  return {
    name,
    // The table is the export's files, so the cloud's own API comes before it.
    kind: 'files',
    scope: [signInScope(settings), region, catalog, database, table].join('\n'),
    costTypes: COST_TYPES,
    pull: async (request, context) => (await open(context)).statements(request),
    check: async (context) => (await open(context)).description,
    details: async (request, context) => (await open(context)).details(request),
  };
}
