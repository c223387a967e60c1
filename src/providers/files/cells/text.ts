import { parseDecimal, plain } from '../../../model/decimal.js';
import { RunError } from '../../../model/errors.js';
import { parseCurrency } from '../../../model/money.js';

/** A cell that cannot be understood. Whoever knows the file adds its name and the line. */
export class CellError extends RunError {
  constructor(
    /** The column as the file spells it. */
    readonly column: string,
    readonly value: string,
    why: string,
    public line?: number,
  ) {
    super(`${column} is ${value ? JSON.stringify(value.slice(0, 60)) : 'empty'}, ${why}`);
  }
}

/** Without the marks that saving and copying leave. A missing value is empty. */
export function cleanText(cell: string): string {
  const text = cell
    .normalize('NFC')
    .replace(/[\0\ufeff]/g, '')
    .replaceAll('\u00a0', ' ')
    .trim();
  return text === 'NULL' || text === 'null' || text === '\\N' ? '' : text;
}

/** An id without a spreadsheet's dress. Undefined if a spreadsheet has rounded digits away. */
export function readId(text: string): string | undefined {
  const id = text.replace(/^="(.*)"$|^'(\d+)$|^(\d+)[.,]0+$/, '$1$2$3');
  if (/^\d{1,3}([,. ]\d{3}){2,}$/.test(id)) return id.replace(/\D/g, '');
  const [, fraction = '', exponent] = /^\d(?:[.,](\d+)e\+?|e\+)(\d\d?)$/i.exec(id) ?? [];
  if (exponent === undefined) return id;
  const number = parseDecimal(id.replace(',', '.'));
  return number && fraction.length >= +exponent ? plain(number) : undefined;
}

const SIGNS = new Map(
  Object.entries({
    '€': 'EUR',
    '£': 'GBP',
    '₹': 'INR',
    '₩': 'KRW',
    US$: 'USD',
    R$: 'BRL',
    CA$: 'CAD',
    A$: 'AUD',
  }),
);

/** The currency that a code or a sign stands for. `$` and `¥` stand for several. */
export function readCurrency(text: string): string | undefined {
  return parseCurrency(text) ?? SIGNS.get(text);
}

export function isTotalLabel(text: string): boolean {
  return /^((grand|sub) ?)?(totals?|totale|totaal|sum|summe|gesamt\p{L}*|итого)(?!\p{L})|合計|总计|總計|합계/iu.test(
    text,
  );
}
