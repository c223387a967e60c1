import { COST_TYPES, type CostType } from './model/cost-type.js';
import { RunError, UsageError } from './model/errors.js';
import { LIMITS } from './model/limits.js';
import { DEFAULT_HISTORY_MONTHS, monthOf, parseMonth } from './model/month.js';
import type { Layout } from './model/report.js';
import { prepareReports } from './pipeline/reports.js';
import { loadSetup } from './pipeline/setup.js';
import { type CustomProvider, customSource } from './providers/custom/index.js';
import { createContext } from './runtime/create-context.js';
import { toCsv } from './sinks/csv.js';
import { reportData } from './sinks/json.js';

export type { Bill, BillLine, CustomProvider } from './providers/custom/index.js';

export interface MonthReportOptions {
  /** `2024-08`. */
  readonly month: string;
  /** Default `accounts.yaml`, which need not exist when `from` or `providers` is given. */
  readonly accounts?: string;
  /** Billing files in place of the configured sources. */
  readonly from?: readonly string[];
  /** Your own, pulled beside the others. */
  readonly providers?: readonly CustomProvider[];
  /** Default `UnblendedCost`. */
  readonly costType?: CostType;
  /** Earlier months to compare with. Default 6. */
  readonly history?: number;
  readonly offline?: boolean;
  readonly allowPartial?: boolean;
  readonly signal?: AbortSignal;
  /** Takes the lines that the command would print as it works. */
  readonly log?: (line: string) => void;
}

/** The fields of the JSON output. Amounts are decimal strings, and undefined when unknown. */
export type MonthReport = ReturnType<typeof reportData> & {
  /** The bytes of the CSV output. */
  toCsv(layout?: Layout): string;
};

/**
 * Pulls a month and builds its report. It writes nothing but history, and rejects where the command
 * would exit 1 or 2. A month that does not tie out resolves, with a finding of severity `error`.
 */
export async function createMonthReport(options: MonthReportOptions): Promise<MonthReport> {
  const { costType = 'UnblendedCost', history = DEFAULT_HISTORY_MONTHS, providers = [] } = options;
  // Sources that are still at work when another fails must stop too.
  const finished = new AbortController();
  const signal = AbortSignal.any([finished.signal, ...(options.signal ? [options.signal] : [])]);
  const context = createContext({ signal, log: options.log });

  const month = parseMonth(options.month);
  if (!month || month > monthOf(context.now()))
    throw new UsageError('month must be written as 2024-08, and not be in the future.');
  if (!COST_TYPES.includes(costType))
    throw new UsageError(`costType must be one of: ${COST_TYPES.join(', ')}.`);
  if (!Number.isInteger(history) || history < 0 || history > LIMITS.months)
    throw new UsageError(`history must be a whole number from 0 to ${String(LIMITS.months)}.`);

  try {
    const setup = await loadSetup({ ...options, ownSources: providers.map(customSource) }, context);
    const plan = { ...options, months: [month], costType, history };
    const [prepared] = await prepareReports(setup, plan, context);
    if (!prepared) throw new RunError(`no report was built for ${month}.`);
    await prepared.published();
    const { report } = prepared;
    return {
      ...reportData(report),
      toCsv: (layout = 'canonical') => toCsv(report.inLayout(layout)),
    };
  } finally {
    finished.abort();
  }
}
