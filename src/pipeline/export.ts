import { EXIT, type ExitCode } from '../model/errors.js';
import type { Month } from '../model/month.js';
import type { Report } from '../model/report.js';
import type { RunContext } from '../runtime/context.js';
import { closingSummary, type Display, paidRequestsLine } from '../sinks/summary.js';
import { defaultMonth } from './default-month.js';
import { checkDestinations, type DestinationOptions, openDestinations } from './destinations.js';
import { detailFor } from './detail.js';
import { type Notifier, notifierFor } from './notify.js';
import { publish } from './publish.js';
import { checkSources, prepareReports, type ReportOptions } from './reports.js';
import { loadSetup, type Setup, type SetupOptions } from './setup.js';

export interface ExportOptions
  extends SetupOptions, Omit<DestinationOptions, 'costType'>, Omit<ReportOptions, 'months'> {
  readonly months?: readonly Month[] | undefined;
  readonly strict?: boolean | undefined;
  readonly display: Display;
}

/** The main job: configuration, sources, reports, outputs, summary. */
export async function exportMonths(options: ExportOptions, context: RunContext): Promise<ExitCode> {
  const notifies = !options.dryRun;
  const setup = await loadSetup({ ...options, notifies }, context);
  const notifier = notifierFor(notifies ? setup.sections.notify : undefined, context);
  try {
    return await exportWith(setup, options, notifier, context);
  } catch (error) {
    await notifier.failed(error);
    throw error;
  } finally {
    if (context.paidRequests() > 0) context.info(paidRequestsLine(context.paidRequests()));
  }
}

async function exportWith(
  setup: Setup,
  given: ExportOptions,
  notifier: Notifier,
  context: RunContext,
): Promise<ExitCode> {
  checkSources(setup, given.costType);
  const destinations = await openDestinations(setup, given);
  const options = { ...given, months: given.months ?? [await defaultMonth(setup, given, context)] };
  await checkDestinations(destinations, options.months, context);

  let exitCode: ExitCode = EXIT.done;
  for (const prepared of await prepareReports(setup, options, context)) {
    const { report } = prepared;
    const detail = detailFor(prepared, { setup, options }, context);
    const { results, failures } = await publish(
      report,
      destinations,
      { detail, dryRun: options.dryRun ?? false },
      context,
    );
    await prepared.published();
    const outcome = [...results, ...failures.map((failure) => `error: ${failure}`)];
    context.info(closingSummary(report, outcome, options.display));
    const told = await notifier.published(report, outcome, failures.length > 0);
    if (failures.length > 0 || !told || needsAttention(report, options.strict ?? false))
      exitCode = EXIT.attention;
  }
  return exitCode;
}

function needsAttention({ findings }: Report, strict: boolean): boolean {
  return findings.some(
    ({ severity }) => severity === 'error' || (strict && severity === 'warning'),
  );
}
