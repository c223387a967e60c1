import type { Output } from '../model/outputs.js';
import type { ReportDetail } from '../model/report-detail.js';
import type { RunContext } from '../runtime/context.js';
import type { PreparedReport, ReportOptions } from './reports.js';
import type { Setup } from './setup.js';

export interface DetailPlan {
  readonly setup: Setup;
  readonly options: ReportOptions;
  readonly outputs: readonly Output[];
}

/** What the run's outputs need beyond the report; nothing, and at no cost, for most. */
export const detailFor: (
  prepared: PreparedReport,
  plan: DetailPlan,
  context: RunContext,
) => Promise<ReportDetail> = () => Promise.resolve({});
