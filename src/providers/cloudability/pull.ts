import { unique } from '../../model/collections.js';
import { type CostType, isQuantity } from '../../model/cost-type.js';
import { sumOf } from '../../model/decimal.js';
import type { Finding } from '../../model/finding.js';
import { formatMoney, NO_CURRENCY } from '../../model/money.js';
import { addMonths, endedDaysAgo, monthOf } from '../../model/month.js';
import type { CostLine, Statement } from '../../model/statement.js';
import { listed } from '../../model/wording.js';
import type { RunContext } from '../../runtime/context.js';
import { pullMonthByMonth } from '../month-by-month.js';
import type { PullRequest } from '../source.js';
import { LABEL, openCloudability } from './api.js';
import type { CloudabilitySettings } from './config.js';
import { ifInvalid, usableDimensions } from './dimensions.js';
import { ACCOUNT_DIMENSIONS, DETAIL_DIMENSIONS, lineOf } from './lines.js';
import { metricOf } from './metrics.js';
import { runReport } from './report.js';
import { roundingGap } from './rounding.js';

const USUAL_COST_CENTER = 'category4';
// Cloudability marks no month final, so this allows for the vendors' own closing and a late load.
const SETTLES_AFTER_DAYS = { usual: 10, withIbm: 22 };

const NO_TRANSACTION_TYPE: Finding = {
  code: 'no-transaction-type',
  severity: 'warning',
  source: LABEL,
  message:
    'Cloudability refuses the dimension transaction_type, so tax and credits may stand in the service columns. Totals are not affected. Ask its administrator for that dimension.',
};
const PROJECTS_BY_NUMBER: Finding = {
  code: 'projects-by-number',
  severity: 'warning',
  source: LABEL,
  message:
    'Cloudability gives GCP projects by number and the gcp section gives them by id, so a project that both report can get two rows. Name the other vendors under filters.vendor.',
};

export function pull(
  settings: CloudabilitySettings & { readonly besideGcp: boolean },
  request: PullRequest,
  context: RunContext,
): Promise<Statement[]> {
  const { costType } = request;
  const api = openCloudability(settings, context);
  const { name: metric, nearest } = metricOf(costType);
  const currency = isQuantity(costType) ? NO_CURRENCY : (settings.currency ?? 'USD');
  const costCenter = settings.cost_center_dimension ?? USUAL_COST_CENTER;
  const wanted = unique([...ACCOUNT_DIMENSIONS, ...DETAIL_DIMENSIONS, costCenter]);
  // The first month shows which of those the organisation has.
  let usable: readonly string[] | undefined;

  return pullMonthByMonth(request, context, async (month) => {
    const report = (dimensions: readonly string[]) =>
      runReport(api, settings, { month, metric, dimensions });
    const full = usable ? undefined : await report(wanted).catch(ifInvalid);
    usable ??= full
      ? wanted
      : await usableDimensions(api, settings, { month, metric, dimensions: wanted }, costType);
    const rows = full ?? (await report(usable));
    // A report's own aggregate may cover one page only, so the total is asked for apart.
    const byVendor = await report(['vendor']);

    const lines = rows.map((row) => lineOf(row, currency, costCenter));
    const withIbm = lines.some(({ provider }) => provider === 'IBM');
    const findings = [
      ...(nearest ? [nearestMetric(costType, nearest)] : []),
      ...(usable.includes('transaction_type') ? [] : [NO_TRANSACTION_TYPE]),
      ...(settings.besideGcp && lines.some(isProjectNumber) ? [PROJECTS_BY_NUMBER] : []),
    ];
    return {
      month,
      lines,
      control: {
        totals: [{ amount: sumOf(byVendor), currency }],
        tolerance: await roundingGap(rows, byVendor, () => report(ACCOUNT_DIMENSIONS)),
      },
      settled: endedDaysAgo(
        month,
        SETTLES_AFTER_DAYS[withIbm ? 'withIbm' : 'usual'],
        context.now(),
      ),
      findings: lines.length > 0 ? findings : [],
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

function isProjectNumber({ provider, accountId }: CostLine): boolean {
  return provider === 'GCP' && /^\d+$/.test(accountId);
}

function nearestMetric(costType: CostType, label: string): Finding {
  return {
    code: 'nearest-cost-type',
    severity: 'note',
    source: LABEL,
    message: `Cloudability has no ${costType}, so its accounts show ${label}, which follows your custom pricing rules. Check that those match your discounts.`,
  };
}
