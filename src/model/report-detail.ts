import type { Decimal } from './decimal.js';
import type { DetailField, DetailLine } from './detail.js';
import type { Month } from './month.js';
import type { ReportLine } from './report.js';

/** A counted line, split as far as its source can split it, with its tags respelled. */
export interface SplitLine extends ReportLine, DetailLine {
  /** False when its source gave no detail, so that an absent field is unknown and not empty. */
  readonly split: boolean;
}

/** What the outputs that look below the account need beyond the report. */
export interface ReportDetail {
  readonly riskRatio?: Decimal | undefined;
  /** The lines of the report's month or of its earlier ones. They add up to the rows. */
  readonly lines?: (
    months: readonly Month[],
    fields: readonly DetailField[],
  ) => Promise<readonly SplitLine[]>;
}
