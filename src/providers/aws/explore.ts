import type { RunContext } from '../../runtime/context.js';
import type { Source } from '../source.js';
import type { AwsPayer } from './config.js';
import type { CostExplorer } from './cost-explorer.js';

/** The methods by which `query` asks Cost Explorer. */
export const exploreCosts: (
  open: (context: RunContext) => Promise<CostExplorer>,
  payer: AwsPayer,
) => Partial<Source> = () => ({});
