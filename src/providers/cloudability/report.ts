import { z } from 'zod';
import type { Decimal } from '../../model/decimal.js';
import { RunError } from '../../model/errors.js';
import { firstDay, lastDay, type Month } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import { allPages } from '../../network/paging.js';
import { readReply, replyAmount } from '../reply.js';
import type { CloudabilityApi } from './api.js';
import type { CloudabilitySettings } from './config.js';
import { appliedFilter, filterParameters, ignoredFilters } from './filters.js';

export interface ReportQuery {
  readonly month: Month;
  readonly metric: string;
  readonly dimensions: readonly string[];
}

export interface ReportRow {
  readonly amount: Decimal;
  /** By dimension, without those that are not set. */
  readonly values: ReadonlyMap<string, string>;
}

export const NOT_SET = '(not set)';

const pageSchema = z.object({
  results: z.array(z.record(z.string(), z.unknown())),
  meta: z.object({ filters: z.array(appliedFilter).optional().catch(undefined) }).nullish(),
  pagination: z.object({ next: z.string().nullish() }).nullish(),
});

/** Runs one cost report through all its pages. */
export async function runReport(
  api: CloudabilityApi,
  settings: CloudabilitySettings,
  { month, metric, dimensions }: ReportQuery,
): Promise<ReportRow[]> {
  const { view_id: view = '0', filters = {} } = settings;
  const query = new URLSearchParams({
    start_date: firstDay(month),
    end_date: lastDay(month),
    dimensions: dimensions.join(),
    metrics: metric,
    // The largest pages, which is still not everything.
    limit: '0',
    // With no view_id, the user's default view narrows the report without a word.
    ...(view !== 'default' && { view_id: view }),
  });
  for (const filter of filterParameters(filters)) query.append('filters', filter);

  const pages = await allPages(async (token) => {
    if (token) query.set('token', token);
    const path = `run?${query.toString().replaceAll('+', '%20')}`;
    const { results, meta, pagination } = await api(path, pageSchema);
    const ignored = ignoredFilters(filters, meta?.filters);
    if (ignored.length > 0) {
      throw new RunError(
        `Cloudability ignored the filter on ${listed(ignored)}, so its figures are not those asked for. Check its name and values under filters.`,
      );
    }
    return { content: results, next: pagination?.next };
  });
  return pages.flat().map((row) => ({
    amount: readReply(replyAmount, row[metric], 'Cloudability'),
    values: new Map(
      dimensions.flatMap((name) => {
        const value = row[name];
        return typeof value === 'string' && value && value !== NOT_SET ? [[name, value]] : [];
      }),
    ),
  }));
}
