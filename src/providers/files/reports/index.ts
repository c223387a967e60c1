import { isCostExplorer, readCostExplorer } from './cost-explorer.js';
import { isIbmUsage, readIbmUsage } from './ibm.js';
import type { ReadReport } from './report.js';

/** Downloads that are laid out for people rather than as one table. They are small. */
export function reportReader(head: readonly (readonly string[])[]): ReadReport | undefined {
  if (isIbmUsage(head)) return readIbmUsage;
  return isCostExplorer(head) ? readCostExplorer : undefined;
}
