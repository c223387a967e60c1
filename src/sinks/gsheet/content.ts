import type { sheets_v4 } from '@googleapis/sheets';
import { NO_CURRENCY } from '../../model/money.js';
import { type Cell, type Column, plainText, sumFormula, type Table } from '../../model/table.js';
import { clipped, moneyPattern, PERCENT_PATTERN } from '../spreadsheet-style.js';
import type { Request } from './api.js';
import { color, type Format, formatting, HEADER_FORMAT, TEXT_FORMAT } from './formats.js';
import { areaOf } from './grid.js';

const LONGEST_CELL = 50_000;
const BYTES_PER_REQUEST = 500_000;

/** A month as its tab shows it. */
export interface Content {
  readonly table: Table;
  /** The colour of each row that has one. */
  readonly fills: readonly (string | undefined)[];
}

export function headerRows({ headerless }: Table): number {
  return headerless ? 0 : 1;
}

/** Every row of the tab, the header included. */
export function cellsOf({ columns, rows, headerless }: Table): (readonly Cell[])[] {
  const header = columns.map(({ name }): Cell => ({ kind: 'text', text: name }));
  return [...(headerless ? [] : [header]), ...rows];
}

/** What a cell should read as, unformatted. */
export function valueOf(cell: Cell): string | number {
  return 'value' in cell ? Number(plainText(cell)) : clipped(plainText(cell), LONGEST_CELL);
}

/** Fills an empty tab that is large enough. Each request is small, and does no harm twice. */
export function contentRequests(sheetId: number, content: Content): Request[] {
  return [...valueRequests(sheetId, content.table), ...formatRequests(sheetId, content)];
}

function valueRequests(sheetId: number, table: Table): Request[] {
  const rows = cellsOf(table).map((cells, row) => ({
    values: cells.map((cell, column) => cellData(cell, table.columns[column], row)),
  }));
  let rowIndex = 0;
  return packed(rows, BYTES_PER_REQUEST).map((some) => {
    const start = { sheetId, rowIndex, columnIndex: 0 };
    rowIndex += some.length;
    return { updateCells: { start, rows: some, fields: 'userEnteredValue' } };
  });
}

/** An unknown total stays empty: a SUM of nothing would show 0. Sheets never parses a `stringValue`. */
function cellData(cell: Cell, column: Column | undefined, row: number): sheets_v4.Schema$CellData {
  if (cell.kind === 'empty') return {};
  const value = valueOf(cell);
  if (typeof value === 'string') return { userEnteredValue: { stringValue: value } };
  if (!column?.sumOf) return { userEnteredValue: { numberValue: value } };
  return { userEnteredValue: { formulaValue: `=${sumFormula(column.sumOf, row + 1)}` } };
}

function formatRequests(sheetId: number, { table, fills }: Content): Request[] {
  const top = headerRows(table);
  const width = table.columns.length;
  const format = ([first, end]: Span, columns: Span, how: Format) =>
    formatting(sheetId, areaOf([top + first, top + end], columns), how);
  const kinds = runsOf(table.columns.map(({ kind }) => kind));
  const currencies = runsOf(
    table.rows.map((row) => row.find((cell) => cell.kind === 'money')?.currency),
  );

  const header = kinds.map(({ span, value: kind }) =>
    formatting(sheetId, areaOf([0, 1], span), {
      ...HEADER_FORMAT,
      horizontalAlignment: kind === 'text' ? 'LEFT' : 'RIGHT',
    }),
  );
  const body = kinds.flatMap(({ span: columns, value: kind }) => {
    if (kind === 'money')
      return currencies.map(({ span, value }) => format(span, columns, moneyFormat(value)));
    const how =
      kind === 'percent'
        ? { numberFormat: { type: 'NUMBER', pattern: PERCENT_PATTERN } }
        : TEXT_FORMAT;
    return table.rows.length > 0
      ? [format([0, table.rows.length], columns, { ...how, wrapStrategy: 'CLIP' })]
      : [];
  });
  const highlights = runsOf(fills).flatMap(({ span, value: fill }) =>
    fill ? [format(span, [0, width], { backgroundColor: color(fill) })] : [],
  );
  return [...(top > 0 ? header : []), ...body, ...highlights];
}

function moneyFormat(currency = NO_CURRENCY): Format {
  const type = currency === NO_CURRENCY ? 'NUMBER' : 'CURRENCY';
  return { numberFormat: { type, pattern: moneyPattern(currency) } };
}

type Span = readonly [first: number, end: number];

/** The stretches of equal values. */
function runsOf<Value>(values: readonly Value[]): { span: Span; value: Value }[] {
  const runs: { span: [number, number]; value: Value }[] = [];
  for (const [index, value] of values.entries()) {
    const last = runs.at(-1);
    if (last && last.value === value) last.span[1]++;
    else runs.push({ span: [index, index + 1], value });
  }
  return runs;
}

/** Splits `items`, in order, into lists that each stay within `mostBytes` as JSON. */
export function packed<Item>(items: readonly Item[], mostBytes: number): Item[][] {
  const packs: Item[][] = [];
  let room = 0;
  for (const item of items) {
    const bytes = Buffer.byteLength(JSON.stringify(item)) + 1;
    if (bytes > room) {
      packs.push([]);
      room = mostBytes;
    }
    packs.at(-1)?.push(item);
    room -= bytes;
  }
  return packs;
}
