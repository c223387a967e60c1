import { join, resolve } from 'node:path';
import { checkWritable, isStreamPath } from '../disk/atomic-write.js';
import { type CostType, isQuantity } from '../model/cost-type.js';
import { UsageError } from '../model/errors.js';
import type { Month } from '../model/month.js';
import type { Output } from '../model/outputs.js';
import type { Layout } from '../model/report.js';
import type { RunContext } from '../runtime/context.js';
import { FILE_SINKS } from '../sinks/registry.js';
import type { OutputFile, RemoteSink } from '../sinks/sink.js';
import { textReport } from '../sinks/text-report.js';
import type { Setup } from './setup.js';

export const STANDARD_OUTPUT = '-';

export interface DestinationOptions {
  readonly output?: readonly Output[] | undefined;
  readonly csv?: string | undefined;
  readonly report?: string | undefined;
  readonly outDir?: string | undefined;
  readonly layout?: Layout | undefined;
  readonly costType?: CostType | undefined;
  readonly from?: readonly string[] | undefined;
}

export interface FileDestination {
  readonly file: OutputFile;
  path(month: Month): string;
}

export interface Destinations {
  readonly layout: Layout;
  readonly files: readonly FileDestination[];
  readonly remote: RemoteSink | undefined;
  /** Written with every run that publishes anything. */
  readonly textReport: FileDestination;
}

export async function openDestinations(
  setup: Setup,
  options: DestinationOptions,
): Promise<Destinations> {
  const { gsheet, report } = setup.sections;
  const chosen = options.output ?? report?.outputs ?? [gsheet ? 'gsheet' : 'csv'];
  const outputs = [
    ...new Set<Output>(options.csv && !options.output ? [...chosen, 'csv'] : chosen),
  ];
  if (
    options.costType &&
    isQuantity(options.costType) &&
    !options.output &&
    chosen.includes('gsheet')
  ) {
    throw new UsageError(
      `${options.costType} is not money, and would replace the month's tab in the workbook. Give -output csv, or -output gsheet if that is meant.`,
    );
  }
  const layout = options.layout ?? report?.layout;
  const inputs = [setup.file ?? [], options.from ?? []].flat().map((path) => resolve(path));
  const overwritten = [options.csv, options.report].find(
    (path) => path && inputs.includes(resolve(path)),
  );
  if (overwritten)
    throw new UsageError(`${overwritten} is an input of this run. Give the output another name.`);
  const place = (file: OutputFile, named?: string): FileDestination => ({
    file,
    path: (month) =>
      named?.replaceAll('{month}', month) ?? join(options.outDir ?? '', file.name(month)),
  });

  const files = await Promise.all(
    outputs
      .filter((output) => output !== 'gsheet')
      .map(async (output) =>
        (await FILE_SINKS[output]()).files.map((file) =>
          place(file, output === 'csv' ? options.csv : undefined),
        ),
      ),
  );
  return {
    layout: layout ?? 'canonical',
    files: files.flat(),
    remote: outputs.includes('gsheet') ? await openWorkbook(setup, layout) : undefined,
    textReport: place(textReport, options.report),
  };
}

export async function openWorkbook(
  { sections, file }: Setup,
  layout: Layout | undefined,
): Promise<RemoteSink> {
  if (!sections.gsheet) {
    throw new UsageError(
      `the gsheet output needs a gsheet section under configuration in ${file ?? 'accounts.yaml'}. Add one, or use -output csv.`,
    );
  }
  const { openGsheet } = await import('../sinks/gsheet/index.js');
  return openGsheet({ settings: sections.gsheet, oauth: sections.oauth, layout });
}

/** Finds what would stop the outputs being written, before any request is paid for. */
export async function checkDestinations(
  destinations: Destinations,
  months: readonly Month[],
  context: RunContext,
): Promise<void> {
  const paths = months.flatMap((month) =>
    [...destinations.files, destinations.textReport].map((own) => own.path(month)),
  );
  const taken = new Set<string>();
  for (const path of paths) {
    if (taken.has(resolve(path)) && !(await isStreamPath(path))) {
      const target = path === STANDARD_OUTPUT ? 'standard output' : path;
      throw new UsageError(
        `two outputs would both go to ${target}. Give -csv and -report different files; for a range of months, put {month} in the name or use --out-dir.`,
      );
    }
    taken.add(resolve(path));
  }
  for (const path of paths) if (path !== STANDARD_OUTPUT) await checkWritable(path);
  await destinations.remote?.prepare(months, context);
}
