import { randomInt } from 'node:crypto';
import { columnLetters } from '../../model/table.js';
import type { Area, Tab, Workbook } from './replies.js';
import { sameTitle } from './tab-name.js';

export function findTab({ tabs }: Workbook, title: string): Tab | undefined {
  return tabs.find((tab) => sameTitle(tab.title, title));
}

/** Chosen here, so that one batch can both add a tab and fill it. */
export function unusedSheetId({ tabs }: Workbook): number {
  for (;;) {
    const id = randomInt(1, 2 ** 31);
    if (!tabs.some(({ sheetId }) => sheetId === id)) return id;
  }
}

/** Always quoted: a bare `D3` would be read as a cell of the first tab. */
export function quoted(title: string): string {
  return `'${title.replaceAll("'", "''")}'`;
}

export function cellName(row: number, column: number): string {
  return `${columnLetters(column)}${String(row + 1)}`;
}

/** `D4:D20`, or `D4` for one cell. */
export function areaName(area: Area): string {
  const first = cellName(area.startRowIndex, area.startColumnIndex);
  const last = cellName(area.endRowIndex - 1, area.endColumnIndex - 1);
  return first === last ? first : `${first}:${last}`;
}

/** From 0; the ends are not included. */
export function areaOf(rows: readonly [number, number], columns: readonly [number, number]): Area {
  return {
    startRowIndex: rows[0],
    endRowIndex: rows[1],
    startColumnIndex: columns[0],
    endColumnIndex: columns[1],
  };
}

export function overlap(a: Area, b: Area): Area | undefined {
  const shared = areaOf(
    [Math.max(a.startRowIndex, b.startRowIndex), Math.min(a.endRowIndex, b.endRowIndex)],
    [
      Math.max(a.startColumnIndex, b.startColumnIndex),
      Math.min(a.endColumnIndex, b.endColumnIndex),
    ],
  );
  return cellCount(shared) > 0 ? shared : undefined;
}

export function cellCount(area: Area | undefined): number {
  if (!area) return 0;
  const rows = Math.max(0, area.endRowIndex - area.startRowIndex);
  return rows * Math.max(0, area.endColumnIndex - area.startColumnIndex);
}
