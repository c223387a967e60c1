import { LIMITS } from '../../model/limits.js';
import { addMonths, type Month, monthRange, monthsBefore, parseMonth } from '../../model/month.js';
import type { SheetLayout } from '../../model/report.js';
import { unique } from '../../model/collections.js';
import type { SheetsApi } from './api.js';
import { areaName, areaOf, findTab, quoted } from './grid.js';
import type { Tab, Values, Workbook } from './replies.js';
import { tabName } from './tab-name.js';

/** Where each layout keeps what identifies an account, and its money. Columns count from 0. */
export const COLUMNS = {
  canonical: { headerRows: 1, team: 0, provider: 2, name: 5, id: 6, amounts: [7, 7] },
  'costpuller-cloudability': {
    headerRows: 1,
    team: 0,
    provider: 2,
    name: 5,
    id: 6,
    amounts: [7, 7],
  },
  'costpuller-aws': {
    headerRows: 0,
    team: 0,
    provider: 3,
    name: undefined,
    id: 2,
    amounts: [4, 12],
  },
} as const satisfies Record<SheetLayout, unknown>;

export const LAYOUT_NAMES: Readonly<Record<SheetLayout, string>> = {
  canonical: 'the canonical layout',
  'costpuller-aws': "costpuller's Cost Explorer layout",
  'costpuller-cloudability': "costpuller's Cloudability layout",
};

const MOST_TABS_READ = 6;

export interface Precedent {
  readonly tab: Tab;
  readonly layout: SheetLayout;
}

/**
 * The raw tab whose layout the workbook's formulas expect for `month`: the month's own if
 * costpuller's layout is on it, else the nearest earlier one, else its own, else a later one.
 */
export async function findPrecedent(
  api: SheetsApi,
  workbook: Workbook,
  template: string,
  month: Month,
): Promise<Precedent | undefined> {
  const firstAmong = async (months: readonly Month[]) => {
    const tabs = unique(
      months.flatMap((other) => findTab(workbook, tabName(template, other)) ?? []),
    );
    for (const tab of tabs
      .filter(({ sheetType }) => sheetType === 'GRID')
      .slice(0, MOST_TABS_READ)) {
      const firstRow = areaName(areaOf([0, 1], [0, tab.columnCount]));
      const layout = layoutOf(
        await api.values(`${quoted(tab.title)}!${firstRow}`, 'FORMATTED_VALUE'),
      );
      if (layout) return { tab, layout };
    }
    return undefined;
  };
  const own = await firstAmong([month]);
  if (own && own.layout !== 'canonical') return own;
  return (
    (await firstAmong(monthsBefore(month, LIMITS.months).reverse())) ??
    own ??
    firstAmong(monthRange(addMonths(month, 1), addMonths(month, LIMITS.months)))
  );
}

export function layoutOf([firstRow = []]: Values): SheetLayout | undefined {
  const cells = firstRow.map((cell) => String(cell).trim());
  if (cells.includes('Account ID') && cells.includes('TOTAL'))
    return cells.includes('Currency') && cells.includes('Flag')
      ? 'canonical'
      : 'costpuller-cloudability';
  return cells[3] === 'AWS' || (parseMonth(cells[1] ?? '') && cells[3])
    ? 'costpuller-aws'
    : undefined;
}
