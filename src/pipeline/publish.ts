import { type StagedFile, stageFile } from '../disk/atomic-write.js';
import { messageOf, RunError } from '../model/errors.js';
import type { ReportDetail } from '../model/report-detail.js';
import type { Report } from '../model/report.js';
import { listed } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import { PublishedWithFault } from '../sinks/sink.js';
import { type Destinations, type FileDestination, STANDARD_OUTPUT } from './destinations.js';

export interface Publication {
  /** What went where, a line each. */
  readonly results: readonly string[];
  /** The outputs that failed while others did not. */
  readonly failures: readonly string[];
}

interface Pending extends StagedFile {
  readonly path: string;
}

/** Writes a month's outputs. If none can be written, it throws, and the earlier ones stand. */
export async function publish(
  report: Report,
  destinations: Destinations,
  { detail, dryRun }: { readonly detail: ReportDetail; readonly dryRun: boolean },
  context: RunContext,
): Promise<Publication> {
  const failures: string[] = [];
  const attempt = async <Result>(step: () => Promise<Result>): Promise<Result[]> => {
    try {
      return [await step()];
    } catch (error) {
      context.signal.throwIfAborted();
      if (!(error instanceof RunError) && error instanceof Error) context.debug(error.stack ?? '');
      failures.push(context.redact(messageOf(error)));
      return [];
    }
  };
  const stage = (destination: FileDestination) =>
    attempt(async (): Promise<Pending> => {
      const path = destination.path(report.month);
      const content = await destination.file.render(report, {
        layout: destinations.layout,
        detail,
      });
      const nothing = () => Promise.resolve();
      if (path === STANDARD_OUTPUT) {
        return {
          path: 'standard output',
          commit: dryRun ? nothing : () => context.print(content),
          discard: nothing,
        };
      }
      return {
        path,
        ...(dryRun ? { commit: nothing, discard: nothing } : await stageFile(path, content)),
      };
    });
  const commit = (pending: Pending) => attempt(() => pending.commit().then(() => pending.path));

  const files: Pending[] = [];
  const textReport: Pending[] = [];
  try {
    for (const destination of destinations.files) files.push(...(await stage(destination)));
    textReport.push(...(await stage(destinations.textReport)));
    context.signal.throwIfAborted();

    const { remote } = destinations;
    const results = !remote
      ? []
      : await attempt(() =>
          remote.publish(report, { dryRun }, context).catch((error: unknown) => {
            if (!(error instanceof PublishedWithFault)) throw error;
            failures.push(context.redact(error.message));
            return 'The workbook was changed, but with a fault.';
          }),
        );
    const written: string[] = [];
    for (const pending of files) written.push(...(await commit(pending)));
    if (results.length + written.length === 0) throw new RunError(failures[0]);
    for (const pending of textReport) written.push(...(await commit(pending)));

    if (written.length > 0) results.push(`${dryRun ? 'Would write' : 'Wrote'} ${listed(written)}`);
    return { results, failures };
  } finally {
    await Promise.allSettled([...files, ...textReport].map((pending) => pending.discard()));
  }
}
