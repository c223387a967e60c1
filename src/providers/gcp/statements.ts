import { z } from 'zod';
import { NO_ACCOUNT } from '../../model/account.js';
import { compareText, groupBy } from '../../model/collections.js';
import type { Finding } from '../../model/finding.js';
import { daysIn, endedDaysAgo, type Month } from '../../model/month.js';
import type { Charge, CostLine, Statement } from '../../model/statement.js';
import { readReply, replyAmount, replyCurrency } from '../reply.js';
import type { PullRequest } from '../source.js';

// Invoices are due by the fifth business day, and the export follows within a day.
const SETTLES_AFTER_DAYS = 10;
// Google's day ends eight hours after UTC's, and its rows can take a day more.
const ALL_DAYS_EXPORTED_AFTER = 2;

const CHARGES = new Map<string, Charge>([
  ['tax', 'tax'],
  ['adjustment', 'adjustment'],
  ['rounding_error', 'adjustment'],
  ['purchase', 'purchase'],
  ['credit', 'credit'],
]);

const optionalText = z
  .string()
  .nullable()
  .transform((text) => text ?? undefined);
const rowSchema = z.object({
  row_type: z.enum(['line', 'total']),
  invoice_month: z.string(),
  currency_code: replyCurrency,
  payer_id: optionalText,
  project_id: optionalText,
  project_name: optionalText,
  service_name: optionalText,
  category: optionalText,
  kind: optionalText,
  net: replyAmount,
  credits: replyAmount,
  days: optionalText,
});

type Row = z.output<typeof rowSchema>;

export function invoiceMonth(month: Month): string {
  return month.replace('-', '');
}

/** An earlier month is left out if the export lacks it or began during it: unknown is not zero. */
export function statementsOf(
  answer: readonly unknown[],
  { months, earlier }: PullRequest,
  label: string,
  now: Date,
): Statement[] {
  const rows = readReply(z.array(rowSchema), answer, 'BigQuery');
  const byMonth = groupBy(rows, (row) => row.invoice_month);
  const [oldest] = [...byMonth.keys()].sort(compareText);

  return [...earlier, ...months].flatMap((month): Statement[] => {
    const own = byMonth.get(invoiceMonth(month)) ?? [];
    const totals = own.filter((row) => row.row_type === 'total');
    const days = Math.max(0, ...totals.map((row) => Number(row.days)));
    const hasGaps = own.length > 0 && days < daysIn(month);
    const isPartialStart = hasGaps && invoiceMonth(month) === oldest;
    if (!months.includes(month) && (own.length === 0 || isPartialStart)) return [];

    const isOver = endedDaysAgo(month, ALL_DAYS_EXPORTED_AFTER, now);
    return [
      {
        month,
        lines: own.filter((row) => row.row_type === 'line').flatMap(linesOf),
        control: {
          totals: totals.map((row) => ({ amount: row.net, currency: row.currency_code })),
        },
        settled: own.length > 0 && endedDaysAgo(month, SETTLES_AFTER_DAYS, now),
        findings: [
          ...(own.length > 0 ? [byInvoiceMonth(label)] : []),
          ...(hasGaps && isOver ? [missingDays(label, month, days)] : []),
        ],
      },
    ];
  });
}

function linesOf(row: Row): CostLine[] {
  const line: CostLine = {
    provider: 'GCP',
    accountId: row.project_id ?? NO_ACCOUNT,
    accountName: row.project_name,
    payerId: row.payer_id,
    service: row.service_name ?? 'Invoice',
    serviceCategory: row.category,
    charge: CHARGES.get(row.kind?.toLowerCase() ?? '') ?? 'usage',
    amount: row.net.minus(row.credits),
    currency: row.currency_code,
  };
  return row.credits.eq(0) ? [line] : [line, { ...line, charge: 'credit', amount: row.credits }];
}

function byInvoiceMonth(source: string): Finding {
  return {
    code: 'by-invoice-month',
    severity: 'note',
    source,
    message: `${source} goes by invoice month. To compare with the Cloud Billing console, set its time range to the invoice month, not usage dates.`,
  };
}

function missingDays(source: string, month: Month, days: number): Finding {
  return {
    code: 'export-has-gaps',
    severity: 'warning',
    source,
    message: `${source} has usage on ${String(days)} of the ${String(daysIn(month))} days of ${month}. If the export was off or is still filling, spend is missing: compare the total with the invoice.`,
  };
}
