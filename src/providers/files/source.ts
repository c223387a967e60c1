import { COST_TYPES } from '../../model/cost-type.js';
import type { RunContext } from '../../runtime/context.js';
import { signInScope } from '../aws/sign-in.js';
import type { Source } from '../source.js';
import type { Bills } from './bills.js';
import { type Entry, isS3 } from './entry.js';

/** `lenders` are not read, but their settings apply to the files of `entries` that they fit. */
export function filesSource(entries: readonly Entry[], lenders: readonly Entry[] = []): Source {
  const runs = new WeakMap<RunContext, Promise<Bills>>();
  const bills = (context: RunContext) => {
    const opened =
      runs.get(context) ??
      import('./bills.js').then(({ openBills }) => openBills(entries, lenders, context));
    runs.set(context, opened);
    return opened;
  };
  return {
    name: 'files',
    kind: 'files',
    scope: entries
      .map((entry) => (isS3(entry.path) ? `${entry.path} ${signInScope(entry)}` : entry.path))
      .sort()
      .join('\n'),
    costTypes: COST_TYPES,
    local: !entries.some(({ path }) => isS3(path)),
    pull: async (request, context) => (await bills(context)).statements(request),
    check: async (context) => (await bills(context)).describe(),
    availableMonths: async (costType, context) => (await bills(context)).months(costType),
    details: async (request, context) => (await bills(context)).details(request),
  };
}
