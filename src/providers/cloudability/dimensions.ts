import { z } from 'zod';
import { unique } from '../../model/collections.js';
import type { CostType } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import { listed } from '../../model/wording.js';
import { Refused } from '../../network/refusal.js';
import type { CloudabilityApi } from './api.js';
import type { CloudabilitySettings } from './config.js';
import { ACCOUNT_DIMENSIONS } from './lines.js';
import { metricOf } from './metrics.js';
import { type ReportQuery, runReport } from './report.js';

const measuresSchema = z.array(z.object({ name: z.string() }));

/** For a `catch`: undefined if Cloudability found the report invalid. Any other error goes on. */
export function ifInvalid(error: unknown): undefined {
  if (!(error instanceof Refused && [400, 422].includes(error.refusal.status))) throw error;
}

/**
 * Organisations differ in their measures. Gives those dimensions of a refused report that this one
 * has, by its list of measures or else by trying each. Throws if one that was asked for is lacking.
 */
export async function usableDimensions(
  api: CloudabilityApi,
  settings: CloudabilitySettings,
  refused: ReportQuery,
  costType: CostType,
): Promise<string[]> {
  const { cost_center_dimension: chosen = [], filters = {} } = settings;
  const needed = [...ACCOUNT_DIMENSIONS, chosen].flat();
  const measures = await api('measures', measuresSchema).catch(() => undefined);
  if (measures) {
    const has = (name: string) => measures.some((own) => own.name === name);
    const filtered = Object.keys(filters).filter((name) => filters[name]?.length);
    const lacking = unique([refused.metric, ...needed, ...filtered]).filter((name) => !has(name));
    if (lacking.length > 0) throw lackError(lacking, costType);
    return refused.dimensions.filter(has);
  }

  const report = (dimensions: string[]) => runReport(api, settings, { ...refused, dimensions });
  await report(unique(needed));
  const usable: string[] = [];
  for (const name of refused.dimensions)
    if (needed.includes(name) || (await report([name]).catch(ifInvalid))) usable.push(name);
  return usable;
}

function lackError(measures: readonly string[], costType: CostType): RunError {
  const { name, nearest } = metricOf(costType);
  return new RunError(
    measures.includes(name)
      ? `this organisation has no ${name}, which ${costType} needs. ${nearest ? 'Switch on custom pricing in Cloudability, or choose' : 'Choose'} another -costtype.`
      : `this organisation has no dimension ${listed(measures)}. Check filters and cost_center_dimension.`,
  );
}
