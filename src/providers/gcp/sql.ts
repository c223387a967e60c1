import type { CostType } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import type { ExportTable } from './export-table.js';

/** How one kind of export spells each thing, as SQL over one of its rows. */
export interface Columns {
  /** The invoice month, as `YYYYMM`. */
  readonly month: string;
  readonly payer: string;
  readonly project: string;
  readonly projectName: string;
  readonly service: string;
  readonly category: string;
  readonly kind: string;
  readonly currency: string;
  readonly usedAt: string;
  readonly credits: string;
  /** The cost with its credits taken off. */
  readonly net: string;
}

const NO_TEXT = 'CAST(NULL AS STRING)';

// A subquery, since a join would repeat the cost for each credit and lose the rows with none.
const creditsIn = (list: string) =>
  `(SELECT COALESCE(SUM(CAST(credit.amount AS NUMERIC)), 0) FROM UNNEST(${list}) AS credit)`;
const exact = (column: string) => `COALESCE(CAST(${column} AS NUMERIC), 0)`;

/** The standard and the detailed export. */
export function usageColumns(costType: CostType): Columns {
  if (costType !== 'UnblendedCost') {
    throw new RunError(
      `only a FOCUS export has ${costType}. Name one as table, or choose another -costtype.`,
    );
  }
  return {
    month: 'invoice.month',
    payer: 'billing_account_id',
    project: 'project.id',
    projectName: 'project.name',
    service: 'service.description',
    category: NO_TEXT,
    kind: 'cost_type',
    currency: 'currency',
    usedAt: 'usage_start_time',
    credits: creditsIn('credits'),
    net: `${exact('cost')} + ${creditsIn('credits')}`,
  };
}

/** The FOCUS export is in preview and views of it differ, so `has` says which columns there are. */
export function focusColumns(costType: CostType, has: (column: string) => boolean): Columns {
  const firstOf = (...columns: string[]) => columns.find(has) ?? NO_TEXT;
  return {
    // In UTC, midnight of the 1st is in the right month whether it is UTC's or the Pacific's.
    month: `FORMAT_TIMESTAMP('%Y%m', CAST(BillingPeriodStart AS TIMESTAMP), 'UTC')`,
    payer: firstOf('BillingAccountId'),
    // In Google's FOCUS view, the sub-account is the billing account.
    project: ['x_Project.Id', 'x_ProjectId'].find(has) ?? 'SubAccountId',
    projectName: firstOf('x_Project.Name', 'x_ProjectName', 'SubAccountName'),
    service: 'ServiceName',
    category: firstOf('ServiceCategory'),
    kind: 'ChargeCategory',
    currency: 'BillingCurrency',
    usedAt: 'CAST(ChargePeriodStart AS TIMESTAMP)',
    credits: has('x_Credits.Amount') ? creditsIn('x_Credits') : 'CAST(0 AS NUMERIC)',
    net: exact(costType === 'AmortizedCost' ? 'EffectiveCost' : 'BilledCost'),
  };
}

/**
 * Sums for the months from `@first_month` to `@last_month`, and each month's total by Google's
 * invoice formula. As one statement they see the same rows, and each column is billed once.
 */
export function spendQuery(columns: Columns, { name, skip_old_partitions }: ExportTable): string {
  // Never an upper bound: corrections are exported long after the month.
  const recent = skip_old_partitions
    ? ` AND _PARTITIONTIME >= TIMESTAMP_SUB(PARSE_TIMESTAMP('%Y%m%d', CONCAT(@first_month, '01')), INTERVAL 7 DAY)`
    : '';
  return `WITH charges AS (
  SELECT ${columns.month} AS invoice_month, ${columns.payer} AS payer_id,
    ${columns.project} AS project_id, ${columns.projectName} AS project_name,
    ${columns.service} AS service_name, ${columns.category} AS category, ${columns.kind} AS kind,
    ${columns.currency} AS currency_code, DATE(${columns.usedAt}, 'America/Los_Angeles') AS usage_day,
    ${columns.credits} AS credit_amount,
    ${columns.net} AS net_amount
  FROM \`${name.full}\`
  WHERE ${columns.month} BETWEEN @first_month AND @last_month${recent}
)
SELECT 'line' AS row_type, invoice_month, currency_code, payer_id, project_id, service_name, category, kind,
  SUBSTR(MAX(CONCAT(COALESCE(CAST(usage_day AS STRING), '0000-00-00'), project_name)), 11) AS project_name,
  CAST(SUM(net_amount) AS STRING) AS net, CAST(SUM(credit_amount) AS STRING) AS credits,
  ${NO_TEXT} AS days
FROM charges
GROUP BY invoice_month, currency_code, payer_id, project_id, service_name, category, kind
UNION ALL
SELECT 'total', invoice_month, currency_code, NULL, NULL, NULL, NULL, NULL, NULL,
  CAST(SUM(net_amount) AS STRING), CAST(SUM(credit_amount) AS STRING),
  CAST(COUNT(DISTINCT IF(FORMAT_DATE('%Y%m', usage_day) = invoice_month, usage_day, NULL)) AS STRING)
FROM charges
GROUP BY invoice_month, currency_code`;
}
