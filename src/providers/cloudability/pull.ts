import { z } from 'zod';
import { unique } from '../../model/collections.js';
import { type CostType, isQuantity } from '../../model/cost-type.js';
import { decimal, round, sumOf } from '../../model/decimal.js';
import { RunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { formatMoney, NO_CURRENCY } from '../../model/money.js';
import { addMonths, endedDaysAgo, type Month, monthOf } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import { listed } from '../../model/wording.js';
import { Refused } from '../../network/refusal.js';
import type { RunContext } from '../../runtime/context.js';
import { pullMonthByMonth } from '../month-by-month.js';
import type { PullRequest } from '../source.js';
import { type CloudabilityApi, LABEL, openCloudability } from './api.js';
import type { CloudabilitySettings } from './config.js';
import { FINER_SERVICE, lineOf, NEEDED_DIMENSIONS } from './lines.js';
import { METRICS } from './metrics.js';
import { filtersOf, type ReportRow, runReport } from './report.js';

const USUAL_COST_CENTER = 'category4';
// Cloudability marks no month final, so this allows for the vendors' own closing and a late load.
const SETTLES_AFTER_DAYS = { usual: 10, withIbm: 22 };

export function pull(
  settings: CloudabilitySettings,
  request: PullRequest,
  context: RunContext,
): Promise<Statement[]> {
  const { costType } = request;
  const api = openCloudability(settings, context);
  const metric = metricOf(costType);
  const currency = isQuantity(costType) ? NO_CURRENCY : (settings.currency ?? 'USD');
  const costCenter = settings.cost_center_dimension ?? USUAL_COST_CENTER;
  const needed = [...NEEDED_DIMENSIONS, settings.cost_center_dimension ?? []].flat();
  let dimensions = unique([...needed, FINER_SERVICE, costCenter]);

  /** Organisations differ in their measures. Those that nobody asked for can be done without. */
  async function detailOf(month: Month): Promise<ReportRow[]> {
    try {
      return await runReport(api, settings, { month, metric: metric.name, dimensions });
    } catch (error) {
      const required = [metric.name, ...needed, ...filtersOf(settings).map(([name]) => name)];
      const unknown = await unknownMeasures(api, error, unique([...required, ...dimensions]));
      if (unknown.length === 0) throw error;
      const lacking = unknown.filter((name) => required.includes(name));
      if (lacking.length > 0) throw lackError(lacking, costType);
      dimensions = dimensions.filter((name) => !unknown.includes(name));
      return detailOf(month);
    }
  }

  return pullMonthByMonth(request, context, async (month) => {
    const rows = await detailOf(month);
    // A report's own aggregate may cover one page only, so the total is asked for apart.
    const byVendor = await runReport(api, settings, {
      month,
      metric: metric.name,
      dimensions: ['vendor'],
    });
    const lines = rows.map((row) => lineOf(row, currency, costCenter));
    const withIbm = lines.some(({ provider }) => provider === 'IBM');
    return {
      month,
      lines,
      control: {
        totals: [{ amount: sumOf(byVendor), currency }],
        tolerance: roundingOf([...rows, ...byVendor]),
      },
      settled: endedDaysAgo(
        month,
        SETTLES_AFTER_DAYS[withIbm ? 'withIbm' : 'usual'],
        context.now(),
      ),
      findings: metric.nearest && lines.length > 0 ? [nearestMetric(costType, metric.nearest)] : [],
    };
  });
}

export async function check(settings: CloudabilitySettings, context: RunContext): Promise<string> {
  const month = addMonths(monthOf(context.now()), -1);
  const query = { month, metric: metricOf('UnblendedCost').name, dimensions: ['vendor'] };
  const rows = await runReport(openCloudability(settings, context), settings, query);
  const total = formatMoney({ amount: sumOf(rows), currency: settings.currency ?? 'USD' });
  const vendors = listed(rows.flatMap(({ values }) => values.get('vendor') ?? []).sort());
  return `Cloudability has ${total} for ${month}${vendors ? `, from ${vendors}` : ''}`;
}

function metricOf(costType: CostType) {
  const metric = METRICS.get(costType);
  if (!metric) throw new RunError(`Cloudability has no ${costType}. Choose another -costtype.`);
  return metric;
}

/** Which of `names` made Cloudability refuse a report, by its list of measures or else its message. */
async function unknownMeasures(
  api: CloudabilityApi,
  error: unknown,
  names: readonly string[],
): Promise<string[]> {
  if (!(error instanceof Refused && [400, 422].includes(error.refusal.status))) return [];
  const known = await api('measures', z.array(z.object({ name: z.string() }))).catch(
    () => undefined,
  );
  const words = error.refusal.said.split(/\W+/);
  return names.filter((name) =>
    known ? !known.some((own) => own.name === name) : words.includes(name),
  );
}

function lackError(measures: readonly string[], costType: CostType): RunError {
  const { name, nearest } = metricOf(costType);
  return new RunError(
    measures.includes(name)
      ? `this organisation has no ${name}, which ${costType} needs. ${nearest ? 'Switch on custom pricing in Cloudability, or choose' : 'Choose'} another -costtype.`
      : `this organisation has no dimension ${listed(measures)}. Check filters and cost_center_dimension.`,
  );
}

/** Rows that all come in whole cents were rounded one by one. */
function roundingOf(rows: readonly ReportRow[]) {
  const rounded = rows.every(({ amount }) => round(amount, 2).eq(amount));
  return rounded ? decimal('0.005').times(rows.length) : undefined;
}

function nearestMetric(costType: CostType, label: string): Finding {
  return {
    code: 'nearest-cost-type',
    severity: 'note',
    source: LABEL,
    message: `Cloudability has no ${costType}, so its accounts show ${label}, which follows your custom pricing rules. Check that those match your discounts.`,
  };
}
