import type { CellObject } from 'write-excel-file/node';
import { wrap } from '../text-table.js';
import { type Cell, type Column, plainText, sumFormula, type Table } from '../../model/table.js';
import {
  clipped,
  COLORS,
  columnWidths,
  digitsPattern,
  moneyPattern,
  PERCENT_PATTERN,
} from '../spreadsheet-style.js';

const LONGEST_CELL = 32_767;
const HEADER_HEIGHT = 32;
const WRAPPED_COLUMNS = new Set(['Note', 'Message', 'Services that moved']);
const WRAPPED_WIDTH = 80;
const LINE_HEIGHT = 15;
const ROW_PADDING = 4;
const TALLEST_ROW = 409;
const FILTER_BUTTON_WIDTH = 2;

export interface SheetCell extends CellObject {
  /** A formula's result, for viewers that do not calculate. */
  readonly cached?: string;
}

export interface Sheet {
  readonly name: string;
  readonly rows: readonly (readonly SheetCell[])[];
  readonly widths: readonly number[];
  /** A table from the first row on: it gets a frozen header and filter buttons. */
  readonly isTable: boolean;
}

export function tableSheet(
  name: string,
  table: Table,
  fills: readonly (string | undefined)[] = [],
): Sheet {
  const { columns } = table;
  const rows = table.rows.map((cells, index) =>
    cells.map((cell, at): SheetCell => {
      const { sumOf, name: heading = '' } = columns[at] ?? {};
      const fill = fills[index];
      return {
        ...bodyCell(cell, sumOf && sumFormula(sumOf, index + 2)),
        ...(sumOf && { fontWeight: 'bold' }),
        ...(WRAPPED_COLUMNS.has(heading) && wrapped(plainText(cell), WRAPPED_WIDTH)),
        ...(fill && { backgroundColor: fill }),
      };
    }),
  );
  const widths = columnWidths(table).map((width, at) =>
    WRAPPED_COLUMNS.has(columns[at]?.name ?? '') ? WRAPPED_WIDTH : width + FILTER_BUTTON_WIDTH,
  );
  // At the top, a heading is clear of its filter button.
  const header = columns.map((column): SheetCell => ({
    ...headerCell(column),
    alignVertical: 'top',
  }));
  return { name, rows: [header, ...rows], widths, isTable: true };
}

export function headerCell({ name, kind }: Column): SheetCell {
  return {
    ...textCell(name),
    ...alignment(kind),
    fontWeight: 'bold',
    textColor: COLORS.onHeader,
    backgroundColor: COLORS.header,
    alignVertical: 'center',
    wrap: true,
    height: HEADER_HEIGHT,
  };
}

/** An unknown amount stays empty even where there is a `formula`, which would show it as 0. */
export function bodyCell(cell: Cell, formula?: string): SheetCell {
  const style = {
    alignVertical: 'center',
    height: LINE_HEIGHT + ROW_PADDING,
    bottomBorderStyle: 'thin',
    bottomBorderColor: COLORS.rule,
  } as const;
  if (cell.kind === 'empty') return style;
  const aligned = { ...style, ...alignment(cell.kind) };
  if ('text' in cell) return { ...aligned, ...textCell(cell.text), format: '@' };
  const [amount, format] = [plainText(cell), patternOf(cell)];
  return formula
    ? { ...aligned, format, type: 'Formula', value: formula, cached: amount }
    : { ...aligned, format, type: Number, value: Number(amount) };
}

/** Not every viewer grows a row to fit its text. Letters vary in width, so a tenth is kept spare. */
export function wrapped(text: string, width: number): SheetCell {
  const height = LINE_HEIGHT * wrap(text, width * 0.9).length + ROW_PADDING;
  return { wrap: true, height: Math.min(height, TALLEST_ROW) };
}

/** Excel would read `_x0041_` as the letter A. */
export function textCell(text: string): SheetCell {
  return {
    type: String,
    value: clipped(text, LONGEST_CELL).replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'),
  };
}

/** The indent keeps a figure from touching the text that follows it. */
function alignment(kind: Column['kind']): SheetCell {
  return kind === 'text' || kind === 'date' ? { align: 'left', indent: 1 } : { align: 'right' };
}

function patternOf(cell: Extract<Cell, { value: unknown }>): string {
  if (cell.kind === 'money') return moneyPattern(cell.currency);
  if (cell.kind === 'percent') return PERCENT_PATTERN;
  return cell.places === undefined ? '0.00########' : digitsPattern(cell.places);
}
