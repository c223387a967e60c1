import { RunError, UsageError } from '../../model/errors.js';
import type { Month } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import type { SheetsApi } from './api.js';
import type { GsheetSettings } from './config.js';
import { REMEDIES } from './explain.js';
import { areaOf, findTab, quoted } from './grid.js';
import { isProtected, pasteObstacles } from './obstacles.js';
import { type MainCells, pointsInto, referringAreas } from './reference.js';
import type { Area, Tab, Workbook } from './replies.js';
import { sameTitle, tabName } from './tab-name.js';

/** The workbook as it is now. */
export interface Survey {
  readonly workbook: Workbook;
  readonly identity: string;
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
}

/** The months' tab names, unless they would overwrite each other or the main sheet. */
export function tabNames(
  { sheetNameTemplate, mainSheetName = '' }: GsheetSettings,
  months: readonly Month[],
): string[] {
  const names = months.map((month) => tabName(sheetNameTemplate, month));
  for (const [index, name] of names.entries()) {
    if (sameTitle(name, mainSheetName)) {
      throw new UsageError(
        `sheetNameTemplate gives "${name}", which is the main sheet, and that is never overwritten. Change one of the two names.`,
      );
    }
    if (names.indexOf(name) < index) {
      throw new UsageError(
        `sheetNameTemplate gives two months the same tab, "${name}". Put the month and the year in it, as in "Raw Data {MM}/{YYYY}".`,
      );
    }
  }
  return names;
}

export async function survey(api: SheetsApi, { mainSheetName }: GsheetSettings): Promise<Survey> {
  const { identity } = api;
  const workbook = await api.workbook();
  if (mainSheetName === undefined) return { workbook, identity };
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
  return { workbook, identity, main: { tab, shown, formulas, filteredRows } };
}

export function targetOf({ workbook, identity, main }: Survey, title: string): Target {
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
  // Deleting rows narrows each range that covers them, and only the main sheet's ranges are known.
  const others = workbook.tabs.filter((tab) => !tab.hidden && tab !== existing);
  const mayShrink = others.every((tab) => tab === main?.tab && !pointsInto(main, title));
  const place = { mayShrink, workbook, title: existing?.title ?? title, existing, main: main?.tab };
  if (!main) return { ...place, hidden: false, refresh: [] };

  const refresh = referringAreas(main, title);
  if (!refresh) {
    throw new RunError(
      `no cell of the main sheet "${main.tab.title}" names the tab "${title}". Put that name above the month's formulas (copy an earlier month's column), or correct sheetNameTemplate.`,
    );
  }
  const obstacles = refresh.flatMap((area) =>
    pasteObstacles(main.tab, area, main.filteredRows, identity),
  );
  if (obstacles.length > 0) throw new RunError(obstacles.join('\n'));
  // One tab must stay visible.
  return { ...place, hidden: others.length > 0, refresh };
}
