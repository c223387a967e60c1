import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { unique } from '../../../model/collections.js';
import { type Decimal, plain } from '../../../model/decimal.js';
import { RunError } from '../../../model/errors.js';
import { count } from '../../../model/wording.js';
import { clearValue, markAmong, readAmount } from '../cells/amounts.js';
import { CellError, cleanText, isTotalLabel, readCurrency } from '../cells/text.js';

import { type DecimalMark, type Hints, setInEntry } from '../entry.js';
import type { Column } from '../sql/columns.js';
import type { Plan } from '../sql/plan.js';
import { type CsvRecord, readRecords, type TextFile } from './records.js';

export interface CsvLayout {
  readonly file: TextFile;
  readonly delimiter: string;
  /** How many records stand above the header. */
  readonly headerPlace: number;
  readonly columns: readonly Column[];
  readonly hints: Hints;
}

const BATCH_CHARACTERS = 1 << 16;
const PLAIN_AMOUNT = /^-?(0|\d{4,}|[1-9]\d{0,2}(?!\.\d{3}$))(\.\d+)?$/;

export const placeOf = (column: Column): number => Number((column.parent ?? column).sql.slice(1));

/** The rows below the header, without the empty ones and the header's repeats. */
async function* dataRecords(
  { file, delimiter, headerPlace, columns }: CsvLayout,
  signal: AbortSignal,
) {
  const named = columns.findLastIndex(({ name }) => name) + 1;
  let seen = 0;
  let width: number | undefined;
  for await (const record of readRecords(file, delimiter, signal, columns.length)) {
    const { cells, line } = record;
    if (seen++ <= headerPlace) continue;
    const filled = cells.findLastIndex((cell) => cell.trim()) + 1;
    if (filled === 0 || (filled === 1 && /^(```|#)/.test(cells[0] ?? ''))) continue;
    if (columns.every(({ name }, place) => cleanText(cells[place] ?? '') === name)) continue;
    // One empty cell too many may have been pushed out by an unquoted 1,234.50, unless all rows have it.
    width ??= cells.length;
    const fits =
      cells.length <= columns.length || (filled <= columns.length && cells.length === width);
    if (!fits || (cells.length < named && !cells.some(isTotalLabel))) {
      throw new RunError(
        `line ${String(line)} has ${count(cells.length, 'cell')}, but the header has ${String(columns.length)}. ` +
          'The file is cut off or was edited there: mend that line, or download it again.',
      );
    }
    yield record;
  }
}

/** Writes the columns that the plan needs as plain UTF-8 CSV, with amounts as plain numbers. */
export async function tidy(layout: CsvLayout, plan: Plan, path: string, signal: AbortSignal) {
  const sums = [...plan.sums.values()];
  const amounts = new Set(sums.flatMap(({ column, list }) => (list ? [] : placeOf(column))));
  const places = unique(
    [
      ...[...plan.keys.values(), ...sums].map(({ column }) => column),
      ...sums.flatMap(({ unless }) => unless ?? []),
      ...(plan.fingerprint ?? []),
      ...(plan.latest ? [plan.latest] : []),
    ].map(placeOf),
  );
  const amountIn = amountReader(layout, plan, amounts, signal);
  let longest = 0;

  await pipeline(async function* () {
    let batch = '';
    for await (const record of dataRecords(layout, signal)) {
      const cells: string[] = [];
      for (const place of places) {
        const text = cleanText(record.cells[place] ?? '');
        const isPlain = !text || !amounts.has(place) || PLAIN_AMOUNT.test(text);
        cells.push(isPlain ? text : plain(await amountIn(record, place)));
      }
      const line = `"${cells.map((cell) => cell.replaceAll('"', '""')).join('","')}"\n`;
      longest = Math.max(longest, Buffer.byteLength(line));
      batch += line;
      if (batch.length < BATCH_CHARACTERS) continue;
      yield batch;
      batch = '';
    }
    yield batch;
  }, createWriteStream(path));

  return {
    names: places.map((place) => `c${String(place)}`),
    longest,
  };
}

function amountReader(
  layout: CsvLayout,
  plan: Plan,
  amounts: ReadonlySet<number>,
  signal: AbortSignal,
) {
  const { columns, hints } = layout;
  const signs = new Set<string>();
  const namesCurrency = plan.keys.has('currency');
  let fileMark: Promise<DecimalMark | undefined> | undefined;

  return async ({ cells, line }: CsvRecord, place: number): Promise<Decimal> => {
    const text = cleanText(cells[place] ?? '');
    const fault = (why: string) => new CellError(columns[place]?.name ?? '', text, why, line);
    const written = readAmount(text);
    if (!written)
      throw fault('which is not an amount. Mend that cell, or download the file again.');
    if (written.sign && !namesCurrency) {
      const stated = hints.currency ?? readCurrency(written.sign);
      if (signs.add(written.sign).size > 1 || (readCurrency(written.sign) ?? stated) !== stated) {
        throw fault(
          'which is in another currency than the rest. Give the file a column for the currency.',
        );
      }
    }
    // These currencies have no fractions to speak of, so three digits after a comma are thousands.
    const isWhole = /[¥₩円]/.test(written.sign) ? 'point' : undefined;
    const value = hints.decimal ? written[hints.decimal] : clearValue(written);
    const mark =
      value || hints.decimal
        ? undefined
        : (isWhole ?? (await (fileMark ??= markOfFile(layout, amounts, signal))));
    const isCommon =
      !mark && layout.delimiter !== ';' && /^-?\d+\.\d+$/.test(text) && !hints.decimal;
    const amount = value ?? (mark ? written[mark] : isCommon ? written.point : undefined);
    if (amount) return amount;
    throw fault(
      hints.decimal
        ? `which is no amount with a decimal ${hints.decimal}. Mend that cell.`
        : `in which the mark could be for decimals or for thousands. Write plain numbers, or ${setInEntry('decimal: point')} (or comma).`,
    );
  };
}

/** The decimal mark that the amounts prove; failing that, the one that other numbers do. */
async function markOfFile(layout: CsvLayout, amounts: ReadonlySet<number>, signal: AbortSignal) {
  const [own, others] = [new Set<DecimalMark | 'mixed'>(), new Set<DecimalMark | 'mixed'>()];
  for await (const { cells } of dataRecords(layout, signal)) {
    const mark = markAmong(cells.filter((_, place) => amounts.has(place)));
    if (mark) own.add(mark);
    const other = own.size === 0 ? markAmong(cells) : undefined;
    if (other) others.add(other);
  }
  const [mark, second] = own.size > 0 ? own : others;
  return second || mark === 'mixed' ? undefined : mark;
}
