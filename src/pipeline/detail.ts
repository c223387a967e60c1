import type { ReportDetail } from '../model/report-detail.js';
import type { RunContext } from '../runtime/context.js';
import type { PreparedReport, ReportOptions } from './reports.js';
import type { Setup } from './setup.js';

export interface DetailPlan {
  readonly setup: Setup;
  readonly options: ReportOptions;
}

/**
 * What the run's outputs need beyond the report. Nothing is read until an output asks, so it costs
 * most runs nothing, and a fault in reading fails that output alone.
 */
export function detailFor(
  prepared: PreparedReport,
  plan: DetailPlan,
  context: RunContext,
): ReportDetail {
  return {
    riskRatio: plan.setup.sections.report?.risk_ratio,
    async lines(months, fields) {
      const { readDetail } = await import('./read-detail.js');
      return readDetail(prepared, plan, { months, fields }, context);
    },
  };
}
