import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { unique } from '../../../model/collections.js';
import { type Decimal, plain } from '../../../model/decimal.js';
import { RunError } from '../../../model/errors.js';
import { count } from '../../../model/wording.js';
import { clearValue, markAmong, readAmount } from '../cells/amounts.js';
import { CellError, cleanText, isTotalLabel, readCurrency } from '../cells/text.js';

import { type DecimalMark, type Hints, setInEntry } from '../entry.js';
import type { Column, FindColumn } from '../sql/columns.js';
import { type Plan, tagColumns } from '../sql/plan.js';
import { type HeadedRecord, refuseSnapshots, type Resemblance } from './joined.js';
import { type CsvRecord, readRecords, type TextFile } from './records.js';

export interface CsvLayout {
  readonly file: TextFile;
  readonly delimiter: string;
  /** How many records stand above the header. */
  readonly headerPlace: number;
  readonly columns: readonly Column[];
  readonly find: FindColumn;
  readonly hints: Hints;
}

const BATCH_CHARACTERS = 1 << 16;
const PLAIN_AMOUNT = /^-?(0|\d{4,}|[1-9]\d{0,2}(?!\.\d{3}$))(\.\d+)?$/;

export const placeOf = (column: Column): number => Number((column.parent ?? column).sql.slice(1));

/** The rows below the header, without the empty ones and the header's repeats. */
async function* dataRecords(
  { file, delimiter, headerPlace, columns }: CsvLayout,
  signal: AbortSignal,
): AsyncGenerator<HeadedRecord> {
  const named = columns.findLastIndex(({ name }) => name) + 1;
  let [seen, header] = [0, 0];
  let first: CsvRecord | undefined;
  const misfit = ({ cells, line }: CsvRecord) =>
    new RunError(
      `line ${String(line)} has ${count(cells.length, 'cell')}, but the header has ${String(columns.length)}. ` +
        'The file is cut off or was edited there: mend that line, or download it again.',
    );
  for await (const record of readRecords(file, delimiter, signal, columns.length)) {
    const { cells, line } = record;
    if (seen === headerPlace) header = line;
    if (seen++ <= headerPlace) continue;
    const filled = cells.findLastIndex((cell) => cell.trim()) + 1;
    if (filled === 0 || (filled === 1 && /^(```|#)/.test(cells[0] ?? ''))) continue;
    if (columns.every(({ name }, place) => cleanText(cells[place] ?? '') === name)) {
      header = line;
      continue;
    }
    // One empty cell too many may have been pushed out by an unquoted 1,234.50, unless all rows have it.
    first ??= record;
    const width = first.cells.length;
    const isTotal = () => cells.some(isTotalLabel);
    if (width > columns.length && cells.length < width && !isTotal()) throw misfit(first);
    const fits =
      cells.length <= columns.length || (filled <= columns.length && cells.length === width);
    if (!fits || (cells.length < named && !isTotal())) throw misfit(record);
    yield { cells, line, header };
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
  const headers = new Set<number>();

  await pipeline(async function* () {
    let batch = '';
    for await (const record of dataRecords(layout, signal)) {
      headers.add(record.header);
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
  if (headers.size > 1)
    await refuseSnapshots(dataRecords(layout, signal), resemblances(layout, plan));

  return {
    names: places.map((place) => `c${String(place)}`),
    longest,
  };
}

/** A line's cost grows from one snapshot to the next if it is for the whole month. */
function resemblances(
  { columns, find }: CsvLayout,
  { format, identity, sums }: Plan,
): Resemblance[] {
  const { start, period, account, provider, payer, currency } = format.fields;
  const places = [
    find(start) ?? find(period),
    ...[account, provider, payer, currency, ...identity].map(find),
    ...tagColumns({ format, columns, find }).map(([, column]) => column),
  ].flatMap((column) => (column ? placeOf(column) : []));
  const costs = [...sums.values()].map(({ column }) => placeOf(column));
  // A line's own description, SKU or usage type tells it from the others without its cost.
  const isToldApart = [format.fields.usageType, ...(format.identity ?? [])].some(find);
  return [
    { places: [...places, ...costs], share: 0.1 },
    ...(isToldApart ? [{ places, share: 0.8 }] : []),
  ];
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
