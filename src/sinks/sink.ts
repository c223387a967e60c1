import type { FileContent } from '../disk/atomic-write.js';
import { RunError } from '../model/errors.js';
import type { Month } from '../model/month.js';
import type { ReportDetail } from '../model/report-detail.js';
import type { Layout, Report } from '../model/report.js';
import type { RunContext } from '../runtime/context.js';

export interface RenderOptions {
  readonly layout: Layout;
  /** Empty unless an output of the run needs it. */
  readonly detail: ReportDetail;
}

/** One file of an output. The pipeline decides where it goes and writes it. */
export interface OutputFile {
  /** `output-2024-08.csv`. */
  name(month: Month): string;
  render(report: Report, options: RenderOptions): FileContent | Promise<FileContent>;
}

/** An output that lives in a service. */
export interface RemoteSink {
  /** Runs before any paid pull. Throws a `RunError` if publishing these months would fail. */
  prepare(months: readonly Month[], context: RunContext): Promise<void>;
  /** Gives a line for the summary: what was written and where, or under `dryRun` what would be. */
  publish(
    report: Report,
    options: { readonly dryRun: boolean },
    context: RunContext,
  ): Promise<string>;
  /** For `doctor`: the cheapest call that proves access, never asking for consent. Says what it saw. */
  check(month: Month, context: RunContext): Promise<string>;
}

/** `publish` changed the destination and then found a fault, so the run exits 3 and not 1. */
export class PublishedWithFault extends RunError {}
