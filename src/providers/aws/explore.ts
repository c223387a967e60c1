import type { RunContext } from '../../runtime/context.js';
import type { Source } from '../source.js';
import type { AwsPayer } from './config.js';
import type { CostExplorer } from './cost-explorer.js';

/** The method by which `query` asks Cost Explorer. */
export const exploreCosts: (
  open: (context: RunContext) => Promise<CostExplorer>,
  payer: AwsPayer,
) => Pick<Source, 'explore'> = (open) => ({
  async explore(request, context) {
    const { askExplorer } = await import('./explore-queries.js');
    return askExplorer(request, await open(context));
  },
});
