import { RunError, UsageError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { addMonths, type Month, monthRange } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import type { SheetsApi } from './api.js';
import type { GsheetSettings } from './config.js';
import { REMEDIES } from './explain.js';
import { areaOf, findTab, quoted } from './grid.js';
import { isProtected, pasteObstacles } from './obstacles.js';
import { formulaRuns, type MainCells, pointsInto, referringAreas } from './reference.js';
import type { Area, Tab, Workbook } from './replies.js';
import { NAME_EACH_MONTH, sameTitle, STAGING_PREFIX, tabName } from './tab-name.js';

/** The workbook as it is now. */
export interface Survey {
  readonly workbook: Workbook;
  readonly identity: string;
  readonly template: string;
  readonly main?: MainCells & { readonly tab: Tab; readonly filteredRows: readonly number[] };
}

/** Where a month goes, checked to be free of everything that would stop it. */
export interface Target {
  readonly workbook: Workbook;
  readonly title: string;
  readonly existing: Tab | undefined;
  readonly hidden: boolean;
  readonly mayShrink: boolean;
  readonly main: Tab | undefined;
  /** The main sheet's formulas that read this tab. */
  readonly refresh: readonly Area[];
  /** `refresh`, without the cells between the formulas. */
  readonly pastes: readonly Area[];
}

/** Throws if the months' tabs would overwrite each other or the main sheet. */
export function requireDistinctTabs(
  { sheetNameTemplate, mainSheetName = '' }: GsheetSettings,
  months: readonly Month[],
): void {
  const names = months.map((month) => tabName(sheetNameTemplate, month));
  for (const [index, name] of names.entries()) {
    if (sameTitle(name, mainSheetName)) {
      throw new UsageError(
        `sheetNameTemplate gives "${name}", which is the main sheet, and that is never overwritten. Change one of the two names.`,
      );
    }
    if (names.indexOf(name) < index) {
      throw new UsageError(
        `sheetNameTemplate gives two months the same tab, "${name}". ${NAME_EACH_MONTH}`,
      );
    }
  }
}

export async function survey(
  api: SheetsApi,
  { mainSheetName, sheetNameTemplate: template }: GsheetSettings,
): Promise<Survey> {
  const { identity } = api;
  const workbook = await api.workbook();
  if (mainSheetName === undefined) return { workbook, identity, template };
  // The configuration trims its text, and a title may end in a space.
  const tab =
    findTab(workbook, mainSheetName) ??
    workbook.tabs.find(({ title }) => sameTitle(title.trim(), mainSheetName));
  if (!tab) {
    const titles = workbook.tabs.filter(({ hidden }) => !hidden).map(({ title }) => `"${title}"`);
    throw new RunError(
      `the spreadsheet has no main sheet "${mainSheetName}"; it shows ${listed(titles, 8)}. Correct mainSheetName, or build the sheet with spendsheet workbook.`,
    );
  }
  const shown = await api.values(quoted(tab.title), 'FORMATTED_VALUE');
  const formulas = await api.values(quoted(tab.title), 'FORMULA');
  const filteredRows = await api.filteredRows(tab.title);
  return { workbook, identity, template, main: { tab, shown, formulas, filteredRows } };
}

export function targetOf(found: Survey, month: Month): Target {
  const { workbook, identity, template, main } = found;
  const title = tabName(template, month);
  const existing = findTab(workbook, title);
  if (existing && (existing === main?.tab || existing.sheetType !== 'GRID')) {
    throw new RunError(
      `"${existing.title}" is not a raw tab, so it is not overwritten. Rename it, or change sheetNameTemplate.`,
    );
  }
  if (
    existing &&
    isProtected(existing, areaOf([0, existing.rowCount], [0, existing.columnCount]))
  ) {
    throw new RunError(
      `the tab "${existing.title}" is protected. ${REMEDIES.protection(identity)}`,
    );
  }
  const mayShrink = existing !== undefined && !mayBePointedAt(existing, month, found);
  const place = { mayShrink, workbook, title: existing?.title ?? title, existing, main: main?.tab };
  if (!main) return { ...place, hidden: false, refresh: [], pastes: [] };

  const refresh = referringAreas(main, title);
  if (!refresh) {
    throw new RunError(
      `no cell of the main sheet "${main.tab.title}" names the tab "${title}". Put that name above the month's formulas (copy an earlier month's column), or correct sheetNameTemplate.`,
    );
  }
  const runsOf = (area: Area) => formulaRuns(area, main.formulas, main.tab.merges);
  const obstacles = refresh.flatMap((area) =>
    pasteObstacles(main.tab, area, runsOf(area), main.filteredRows, identity),
  );
  if (obstacles.length > 0) throw new RunError(obstacles.join('\n'));
  // One tab must stay visible.
  const hidden = workbook.tabs.some((tab) => !tab.hidden && tab !== existing);
  return { ...place, hidden, refresh, pastes: refresh.flatMap(runsOf) };
}

/** Deleting rows narrows each range that covers them, which then misses the rows of a later run. */
function mayBePointedAt(raw: Tab, month: Month, { workbook, template, main }: Survey): boolean {
  const months = monthRange(addMonths(month, -LIMITS.months), addMonths(month, LIMITS.months));
  const rawTabs = new Set(months.map((other) => findTab(workbook, tabName(template, other))));
  const mayPoint = (tab: Tab) =>
    tab === main?.tab
      ? tab.charts.length > 0 || pointsInto(main, raw.title)
      : !rawTabs.has(tab) && !tab.title.startsWith(STAGING_PREFIX);
  return (
    workbook.namedRanges.some(({ sheetId }) => sheetId === raw.sheetId) ||
    workbook.tabs.some(mayPoint)
  );
}
