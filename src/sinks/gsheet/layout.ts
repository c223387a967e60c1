import { LIMITS } from '../../model/limits.js';
import { addMonths, type Month, monthRange, monthsBefore, parseMonth } from '../../model/month.js';
import type { Layout, SheetLayout } from '../../model/report.js';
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

const MONTH_COLUMN = 1;

interface RawTab {
  readonly tab: Tab;
  readonly layout: SheetLayout;
  /** The month of its first row. */
  readonly month: Month | undefined;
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
): Promise<RawTab | undefined> {
  const firstAmong = async (months: readonly Month[]) => {
    const tabs = unique(
      months.flatMap((other) => findTab(workbook, tabName(template, other)) ?? []),
    );
    for (const tab of tabs
      .filter(({ sheetType }) => sheetType === 'GRID')
      .slice(0, MOST_TABS_READ)) {
      const raw = await recognize(api, tab);
      if (raw) return raw;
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

/** Undefined for a tab that is empty, or in none of the layouts. */
export async function recognize(api: SheetsApi, tab: Tab): Promise<RawTab | undefined> {
  const top = areaName(areaOf([0, Math.min(2, tab.rowCount)], [0, tab.columnCount]));
  const rows = await api.values(`${quoted(tab.title)}!${top}`, 'FORMATTED_VALUE');
  const layout = layoutOf(rows);
  if (!layout) return undefined;
  const date = rows[COLUMNS[layout].headerRows]?.[MONTH_COLUMN] ?? '';
  return { tab, layout, month: parseMonth(String(date)) };
}

/** `costpuller` stands for whichever of its two layouts the workbook is in. */
export function followedLayout(
  chosen: Layout | undefined,
  found: SheetLayout | undefined,
): Layout | SheetLayout {
  if (chosen === 'canonical') return chosen;
  return found && found !== 'canonical' ? found : (chosen ?? 'canonical');
}

function layoutOf([firstRow = []]: Values): SheetLayout | undefined {
  const cells = firstRow.map((cell) => String(cell).trim());
  if (cells.includes('Account ID') && cells.includes('TOTAL'))
    return cells.includes('Currency') && cells.includes('Flag')
      ? 'canonical'
      : 'costpuller-cloudability';
  return cells[3] === 'AWS' || (parseMonth(cells[MONTH_COLUMN] ?? '') && cells[3])
    ? 'costpuller-aws'
    : undefined;
}
