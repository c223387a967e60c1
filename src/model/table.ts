import { type Decimal, plain } from './decimal.js';
import { formatAmount, minorPlaces, shownPlaces } from './money.js';

export type Cell =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'date'; readonly text: string }
  | {
      readonly kind: 'money';
      readonly value: Decimal;
      readonly currency: string;
      /** Absent: unrounded. */
      readonly places?: number;
    }
  | { readonly kind: 'percent' | 'number'; readonly value: Decimal; readonly places?: number }
  | { readonly kind: 'empty' };

export interface Column {
  readonly name: string;
  /** Every cell in the column is of this kind, or empty. */
  readonly kind: Exclude<Cell['kind'], 'empty'>;
  /** The columns (indexes, both included) that this one adds up; spreadsheets get a formula. */
  readonly sumOf?: { readonly first: number; readonly last: number } | undefined;
}

export interface Table {
  readonly title: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
  /** costpuller's Cost Explorer layout has no header row. */
  readonly headerless?: boolean;
  /** costpuller's Cloudability layout has its sums as formulas, in CSV too. */
  readonly formulasInCsv?: boolean;
}

export const EMPTY: Cell = { kind: 'empty' };

export function textCell(text: string | undefined): Cell {
  return text ? { kind: 'text', text } : EMPTY;
}

export function moneyCell(value: Decimal | undefined, currency: string, places?: number): Cell {
  if (!value) return EMPTY;
  return {
    kind: 'money',
    value,
    currency,
    places: places ?? shownPlaces({ amount: value, currency }),
  };
}

/** `12.5` stands for 12.5%. */
function percentCell(value: Decimal | undefined): Cell {
  return value ? { kind: 'percent', value, places: 1 } : EMPTY;
}

/** A column together with the way to fill it from an item. */
export interface Field<Item> extends Column {
  readonly cell: (item: Item) => Cell;
}

export function textField<Item>(
  name: string,
  text: (item: Item) => string | undefined,
): Field<Item> {
  return { name, kind: 'text', cell: (item) => textCell(text(item)) };
}

export function moneyField<Item extends { readonly currency: string }>(
  name: string,
  amount: (item: Item) => Decimal | undefined,
  places?: number,
): Field<Item> {
  return { name, kind: 'money', cell: (item) => moneyCell(amount(item), item.currency, places) };
}

export function percentField<Item>(
  name: string,
  percent: (item: Item) => Decimal | undefined,
): Field<Item> {
  return { name, kind: 'percent', cell: (item) => percentCell(percent(item)) };
}

export function tableOf<Item>(
  title: string,
  items: readonly Item[],
  fields: readonly Field<Item>[],
): Table {
  return {
    title,
    columns: fields.map(({ name, kind, sumOf }) => ({ name, kind, sumOf })),
    rows: items.map((item) => fields.map((field) => field.cell(item))),
  };
}

/** A cell for machines: plain numbers, and nothing for unknown. */
export function plainText(cell: Cell): string {
  if (cell.kind === 'empty') return '';
  return 'text' in cell ? cell.text : plain(cell.value, cell.places);
}

/** A cell for people: grouped digits and a percent sign. */
export function displayText(cell: Cell): string {
  if (cell.kind === 'money')
    return formatAmount(cell.value, cell.places ?? minorPlaces(cell.currency));
  return cell.kind === 'percent' ? `${plainText(cell)}%` : plainText(cell);
}

/** `A` for column 0, `AA` for column 26. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

/** `SUM(I2:T2)` for spreadsheet row 2, with no leading `=`. */
export function sumFormula({ first, last }: NonNullable<Column['sumOf']>, row: number): string {
  return `SUM(${columnLetters(first)}${String(row)}:${columnLetters(last)}${String(row)})`;
}
