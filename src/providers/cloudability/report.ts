import { z } from 'zod';
import { unique } from '../../model/collections.js';
import type { Decimal } from '../../model/decimal.js';
import { RunError } from '../../model/errors.js';
import { firstDay, lastDay, type Month } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import { allPages } from '../../network/paging.js';
import { readReply, replyAmount } from '../reply.js';
import type { CloudabilityApi } from './api.js';
import type { CloudabilitySettings } from './config.js';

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
const ACCOUNT_DIMENSIONS = ['vendor_account_identifier', 'account_identifier'];

const appliedFilter = z.object({ measure: z.object({ name: z.string() }) });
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
  const { view_id: view = '0' } = settings;
  const filters = filtersOf(settings);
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
  for (const [name, value] of filters) query.append('filters', `${name}==${value}`);

  const pages = await allPages(async (token) => {
    if (token) query.set('token', token);
    const path = `run?${query.toString().replaceAll('+', '%20')}`;
    const { results, meta, pagination } = await api(path, pageSchema);
    const applied = meta?.filters?.map(({ measure }) => measure.name);
    const ignored = unique(filters.map(([name]) => name)).filter(
      (name) => applied?.includes(name) === false,
    );
    if (ignored.length > 0) {
      throw new RunError(
        `Cloudability ignored the filter on ${listed(ignored)}, so its figures are not those asked for. Check the name under filters.`,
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

/** Values of one dimension are alternatives, so an AWS id can be sent in both its spellings. */
export function filtersOf({ filters = {} }: CloudabilitySettings): [string, string][] {
  return Object.entries(filters).flatMap(([name, values]) => {
    const spellings = values.flatMap((value) =>
      ACCOUNT_DIMENSIONS.includes(name)
        ? [value, value.replace(/^(\d{4})(\d{4})(\d{4})$/, '$1-$2-$3')]
        : [value],
    );
    return unique(spellings).map((value): [string, string] => [name, value]);
  });
}
