import { minorPlaces, NO_CURRENCY } from '../model/money.js';
import type { Report } from '../model/report.js';
import { type Cell, displayText, plainText, type Table } from '../model/table.js';

// What Google Sheets and .xlsx share, so that the two look alike.

export const COLORS = {
  header: '#1f3a5f',
  onHeader: '#ffffff',
  band: '#e8eef5',
  rule: '#d5dbe3',
  muted: '#5f6b7a',
  flagged: '#fff2cc',
  failed: '#f9d7d4',
} as const;

const SYMBOLS: Readonly<Record<string, string>> = {
  USD: '$',
  EUR: '€',
  GBP: '£',
  JPY: '¥',
  INR: '₹',
};

const WIDTH = { least: 9, most: 60, padding: 3, headerLine: 16 };

/** Spelled out, because a spreadsheet's own currency format would follow its locale. */
export function moneyPattern(currency: string): string {
  const digits = digitsPattern(minorPlaces(currency));
  if (currency === NO_CURRENCY) return digits;
  const symbol = SYMBOLS[currency];
  return symbol ? `"${symbol}"${digits}` : `${digits}" ${currency}"`;
}

export function digitsPattern(places: number): string {
  return places === 0 ? '#,##0' : `#,##0.${'0'.repeat(places)}`;
}

/** The cell holds 12.5, as the CSV does, so the sign is only shown. */
export const PERCENT_PATTERN = '0.0"%"';

/** In characters. A long heading wraps rather than widening its column. */
export function columnWidths({ columns, rows, headerless }: Table): number[] {
  return columns.map(({ name }, index) => {
    const heading = headerless ? 0 : Math.min(name.length, WIDTH.headerLine);
    const widest = rows.reduce((most, row) => Math.max(most, shownLength(row[index])), heading);
    return Math.min(Math.max(widest + WIDTH.padding, WIDTH.least), WIDTH.most);
  });
}

function shownLength(cell: Cell | undefined): number {
  if (cell?.kind !== 'money') return cell ? displayText(cell).length : 0;
  const amount = displayText({ ...cell, places: minorPlaces(cell.currency) });
  return amount.length + (SYMBOLS[cell.currency] ?? ` ${cell.currency}`).length;
}

export function columnIndex({ columns }: Table, name: string): number {
  return columns.findIndex((column) => column.name.toLowerCase() === name.toLowerCase());
}

/** The fill of each account row: a colour where the account is flagged. */
export function rowFills(table: Table, { rows }: Report): (string | undefined)[] {
  const [flagColumn, idColumn] = [columnIndex(table, 'Flag'), columnIndex(table, 'Account ID')];
  // costpuller's layouts have no Flag column.
  const flagsById = new Map(rows.filter((row) => row.flag).map((row) => [row.accountId, row.flag]));
  const textOf = (cell: Cell | undefined) => (cell ? plainText(cell) : '');
  return table.rows.map((row) => {
    const flag = flagColumn < 0 ? flagsById.get(textOf(row[idColumn])) : textOf(row[flagColumn]);
    if (!flag) return undefined;
    return flag === 'failed' ? COLORS.failed : COLORS.flagged;
  });
}

/** A spreadsheet refuses a longer cell, and with it the whole month. */
export function clipped(text: string, most: number): string {
  return (text.length > most ? `${text.slice(0, most - 1)}…` : text).toWellFormed();
}
