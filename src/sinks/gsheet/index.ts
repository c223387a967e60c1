import type { OauthSettings } from '../../google-auth/config.js';
import { RunError, UsageError } from '../../model/errors.js';
import type { Month } from '../../model/month.js';
import type { Layout, Report } from '../../model/report.js';
import { count, listed, oneLine } from '../../model/wording.js';
import type { RunContext } from '../../runtime/context.js';
import { PublishedWithFault, type RemoteSink } from '../sink.js';
import { rowFills } from '../spreadsheet-style.js';
import { connect, LABEL, type SheetsApi } from './api.js';
import { describeChanges } from './compare.js';
import type { GsheetSettings } from './config.js';
import type { Content } from './content.js';
import { areaName, quoted } from './grid.js';
import { findPrecedent, followedLayout, LAYOUT_NAMES } from './layout.js';
import { requireReplaceable } from './occupant.js';
import { templateSurprise } from './tab-name.js';
import { requireDistinctTabs, type Survey, survey, type Target, targetOf } from './target.js';
import { writeMonth } from './write.js';

export interface GsheetOptions {
  readonly settings: GsheetSettings;
  readonly oauth: OauthSettings | undefined;
  /** Absent: follow the workbook's earlier tabs. */
  readonly layout: Layout | undefined;
}

export function openGsheet(options: GsheetOptions): RemoteSink {
  const { settings } = options;
  let connection: Promise<SheetsApi> | undefined;
  const connected = (context: RunContext) => (connection ??= connect(options, context));

  return {
    prepare: (months, context) =>
      labelled(async () => {
        requireDistinctTabs(settings, months);
        const surprise = months[0] && templateSurprise(settings.sheetNameTemplate, months[0]);
        if (surprise) context.info(`${LABEL}: ${surprise}`);
        const api = await connected(context);
        const found = await survey(api, settings);
        for (const month of months) await checkedTarget(api, found, month);
      }),

    publish: (report, { dryRun }, context) =>
      labelled(async () => {
        const lines = await publish(
          await connected(context),
          report,
          { ...options, dryRun },
          context,
        );
        return lines.map(oneLine).join('\n');
      }),

    async check(month, context) {
      requireDistinctTabs(settings, [month]);
      const api = await connect({ ...options, consent: 'never' }, context);
      const target = await checkedTarget(api, await survey(api, settings), month);
      const refresh = target.main ? `, and ${refreshed(target)} would be refreshed` : '';
      return oneLine(
        `"${target.workbook.title}" opens; ${month} goes to the tab "${target.title}"${refresh}`,
      );
    },
  };
}

async function checkedTarget(api: SheetsApi, found: Survey, month: Month): Promise<Target> {
  const target = targetOf(found, month);
  if (target.existing) await requireReplaceable(api, target.existing, found.template, month);
  return target;
}

async function publish(
  api: SheetsApi,
  report: Report,
  { settings, layout, dryRun }: GsheetOptions & { readonly dryRun: boolean },
  context: RunContext,
): Promise<string[]> {
  const { month } = report;
  const template = settings.sheetNameTemplate;
  // People may have edited the workbook while the sources were pulled.
  const locate = async () => targetOf(await survey(api, settings), month);
  const target = await checkedTarget(api, await survey(api, settings), month);
  const precedent =
    layout === 'canonical' ? undefined : await findPrecedent(api, target.workbook, template, month);
  const table = report.inLayout(followedLayout(layout, precedent?.layout));
  const content = { table, fills: rowFills(table, report) };
  const inherited =
    !layout && precedent && precedent.layout !== 'canonical'
      ? [
          `The tab follows ${LAYOUT_NAMES[precedent.layout]}, as "${precedent.tab.title}" does. To choose, set report.layout or --layout.`,
        ]
      : [];
  if (dryRun) return [...(await preview(api, target, content)), ...inherited];

  const sheetId = await writeMonth({ api, month, content, target, locate }, context);
  return [
    `Wrote ${count(table.rows.length, 'row')} to ${tabPhrase(target)} and read them back: ${api.link(sheetId)}`,
    ...inherited,
    ...(target.main ? [`Refreshed ${refreshed(target)}: ${api.link(target.main.sheetId)}`] : []),
    ...(await formulaErrors(api, target)),
  ];
}

async function preview(api: SheetsApi, target: Target, { table }: Content): Promise<string[]> {
  const { existing, main } = target;
  const rows = count(table.rows.length, 'row');
  const refresh = main ? [`Would refresh ${refreshed(target)}`] : [];
  if (!existing) return [`Would add ${tabPhrase(target)}, with ${rows}`, ...refresh];

  const changes = describeChanges(
    table,
    await api.values(quoted(existing.title), 'UNFORMATTED_VALUE'),
  );
  const objects = [
    ...(existing.charts.length > 0 ? [count(existing.charts.length, 'chart')] : []),
    ...(existing.conditionalFormats.length > 0
      ? [count(existing.conditionalFormats.length, 'format rule')]
      : []),
  ];
  return [
    `Would rewrite ${tabPhrase(target)} with ${rows}: ${changes}`,
    ...(objects.length > 0 ? [`Would delete the ${listed(objects)} on that tab`] : []),
    ...refresh,
  ];
}

/** The formulas are the workbook's own, so their errors are told and do not fail the run. */
async function formulaErrors(api: SheetsApi, { main, refresh }: Target): Promise<string[]> {
  const warnings: string[] = [];
  for (const area of main ? refresh : []) {
    const range = `${quoted(main?.title ?? '')}!${areaName(area)}`;
    const shown = await api.values(range, 'FORMATTED_VALUE').catch(() => []);
    const errors = shown.flat().filter((value) => /^#(N\/A|[A-Z/0]+[!?])$/.test(String(value)));
    if (errors.length === 0) continue;
    warnings.push(
      `warning: ${range} shows an error such as ${String(errors[0])} in ${count(errors.length, 'cell')}. Check that the accounts looked up there are in the tab.`,
    );
  }
  return warnings;
}

function tabPhrase({ title, hidden }: Target): string {
  return `the ${hidden ? 'hidden ' : ''}tab "${title}"`;
}

function refreshed({ main, refresh }: Target): string {
  const sheet = `"${main?.title ?? ''}"`;
  return refresh.length > 0
    ? `${listed(refresh.map(areaName))} of ${sheet}`
    : `nothing in ${sheet} (no formula is under the tab's name)`;
}

/** Beside the sources' messages, each must say that it is about the workbook. */
async function labelled<Result>(step: () => Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    const Kind = [PublishedWithFault, UsageError].find((kind) => error instanceof kind) ?? RunError;
    throw new Kind(error.message.replace(/^/gm, `${LABEL}: `));
  }
}
