import type { Table } from '../../model/table.js';
import { columnWidths } from '../spreadsheet-style.js';
import type { Request } from './api.js';
import { headerRows } from './content.js';
import { widening } from './formats.js';
import type { Tab } from './replies.js';
import type { Target } from './target.js';

/** No larger than needed, as empty cells count towards a workbook's limit. One row must be unfrozen. */
export function gridSize(table: Table) {
  return {
    rowCount: headerRows(table) + Math.max(table.rows.length, 1),
    columnCount: table.columns.length,
  };
}

/** The whole change to a workbook: make the tab or empty it, `fill` it, and refresh what reads it. */
export function replaceTab(
  target: Target,
  sheetId: number,
  table: Table,
  fill: readonly Request[],
): Request[] {
  const { existing, title, hidden } = target;
  const gridProperties = { ...gridSize(table), frozenRowCount: headerRows(table) };
  return [
    ...(existing
      ? emptying(existing, target, table)
      : [{ addSheet: { properties: { sheetId, title, hidden, gridProperties } } }]),
    ...fill,
    ...widening(sheetId, columnWidths(table)),
    ...refreshing(target),
  ];
}

/** The tab itself stays, since deleting it would break the formulas that point at it. */
function emptying(tab: Tab, { hidden, mayShrink }: Target, table: Table): Request[] {
  const { sheetId } = tab;
  const needed = gridSize(table);
  const size = (key: keyof typeof needed) => Math.max(needed[key], mayShrink ? 0 : tab[key]);
  const setGrid = (gridProperties: Record<string, number>): Request => ({
    updateSheetProperties: {
      properties: { sheetId, gridProperties },
      fields: Object.keys(gridProperties)
        .map((key) => `gridProperties.${key}`)
        .join(','),
    },
  });
  return [
    ...(tab.basicFilter ? [{ clearBasicFilter: { sheetId } }] : []),
    ...(tab.merges.length > 0 ? [{ unmergeCells: { range: { sheetId } } }] : []),
    ...tab.charts.map(({ chartId }) => ({ deleteEmbeddedObject: { objectId: chartId } })),
    ...tab.conditionalFormats
      .map((_, index) => ({ deleteConditionalFormatRule: { sheetId, index } }))
      .reverse(),
    { updateCells: { range: { sheetId }, fields: '*' } },
    // Frozen rows may never fill the grid, not even between two steps.
    setGrid({ frozenRowCount: 0, frozenColumnCount: 0 }),
    setGrid({ rowCount: size('rowCount'), columnCount: size('columnCount') }),
    setGrid({ frozenRowCount: headerRows(table) }),
    { updateSheetProperties: { properties: { sheetId, hidden }, fields: 'hidden' } },
  ];
}

/** Sheets does not work INDIRECT out again when its tab appears, but does when it is pasted. */
function refreshing({ main, pastes }: Target): Request[] {
  if (!main) return [];
  return pastes.map((area) => {
    const range = { sheetId: main.sheetId, ...area };
    return { copyPaste: { source: range, destination: range, pasteType: 'PASTE_NORMAL' } };
  });
}
