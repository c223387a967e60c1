import type { CostType } from '../model/cost-type.js';
import { RunError } from '../model/errors.js';
import { addMonths, type Month, monthOf } from '../model/month.js';
import type { RunContext } from '../runtime/context.js';
import type { Setup } from './setup.js';

/** Last month; with `--from`, the newest month in the files. */
export async function defaultMonth(
  { sources }: Setup,
  {
    from,
    costType,
  }: { readonly from?: readonly string[] | undefined; readonly costType: CostType },
  context: RunContext,
): Promise<Month> {
  if (!from) return addMonths(monthOf(context.now()), -1);
  const months = await Promise.all(
    sources.map(async (source) => (await source.availableMonths?.(costType, context)) ?? []),
  );
  const newest = months.flat().sort().at(-1);
  if (!newest)
    throw new RunError(
      `there are no charges in ${from.join(', ')}. Check that it is the right export.`,
    );
  return newest;
}
