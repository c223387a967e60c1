import type { DetailLine } from './detail.js';

/** What billing files add to a report for the outputs that look below the account. */
export interface ReportDetail {
  readonly lines?: readonly DetailLine[];
}
