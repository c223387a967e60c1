import { stat } from 'node:fs/promises';
import { cleanText } from '../cells/text.js';
import { type Candidate, recognise } from '../formats/recognise.js';
import { type Column, columnFinder, essence, type FindColumn, quoteText } from '../sql/columns.js';
import { duckdbMember } from '../sql/duckdb-dialect.js';
import { quotePath } from '../sql/engine.js';
import type { Splitting } from './head.js';
import { readBytes, readRecords, type TextFile } from './records.js';
import { ISO_DAY, type Relation, type Table } from './table.js';
import { type CsvLayout, placeOf, tidy } from './tidy.js';

type Rows = readonly (readonly string[])[];

const EDITABLE_BYTES = 8e6;
const TAIL_BYTES = 1e6;

function columnsAt(rows: Rows, place: number): Column[] {
  const below = rows.slice(place + 1);
  return (rows[place] ?? []).map((name, index) => ({
    name: cleanText(name),
    sql: `c${String(index)}`,
    type: 'text',
    json: below.some((cells) => cells[index]?.startsWith('{"')),
  }));
}

/** A way to find columns for each row, as if it were the header. */
export function possibleHeaders(rows: Rows): FindColumn[] {
  return rows.map((_, place) => columnFinder(columnsAt(rows, place), duckdbMember));
}

function csvRelation(path: string, names: readonly string[], options: string): string {
  const columns = names.map((name) => `${name}: 'VARCHAR'`).join(', ');
  return (
    `read_csv(${quotePath(path)}, columns = {${columns}}, ${options}, auto_detect = false, ` +
    `quote = '"', escape = '"', compression = 'none', hive_partitioning = false)`
  );
}

/** DuckDB refuses a line that outgrows its buffer, except the last, which it drops without a word. */
async function endsInLongLine(path: string, size: number): Promise<boolean> {
  if (size <= TAIL_BYTES) return false;
  const tail = await readBytes(path, size - TAIL_BYTES, TAIL_BYTES);
  return !/[\r\n]/.test(tail.toString('latin1').trimEnd());
}

/**
 * DuckDB lets a row end in one empty cell too many, which is what an unquoted 1,234.50 leaves.
 * Seeing that cell takes a second pass, so a cloud's export gets one only if someone could have typed in it.
 */
async function asItIs(
  path: string,
  names: readonly string[],
  delimiter: string,
  isMapped: boolean,
): Promise<Relation> {
  const { size } = await stat(path);
  if (await endsInLongLine(path, size)) throw new Error('its last line is very long');
  const layout = `header = true, delim = ${quoteText(delimiter)}`;
  const from = csvRelation(path, names, `${layout}, nullstr = ['', 'NULL']`);
  if (!isMapped && size > EDITABLE_BYTES) return { from };
  const padded = csvRelation(
    path,
    [...names, 'surplus'],
    `${layout}, null_padding = true, nullstr = chr(1), parallel = false`,
  );
  return {
    from,
    where: `(SELECT CASE WHEN count(surplus) > 0 THEN error('a row is too wide') ELSE true END FROM ${padded})`,
  };
}

/** The table in a text file, if one of its first rows is a known header. */
export function csvTable(
  file: TextFile,
  { delimiter, rows, padded }: Splitting,
  candidates: readonly Candidate[],
  signal: AbortSignal,
): Table | undefined {
  for (const place of rows.keys()) {
    const columns = columnsAt(rows, place);
    const find = columnFinder(columns, duckdbMember);
    const { format, hints } = recognise(candidates, find) ?? {};
    if (!format || !hints) continue;

    const sample = (column: Column | undefined) =>
      rows
        .slice(place + 1)
        .flatMap((cells) => (column ? cleanText(cells[placeOf(column)] ?? '') || [] : []));
    const title = (names: string) =>
      rows
        .slice(0, place)
        .find(([name = '']) => names.split('|').some((own) => essence(own) === essence(name)))?.[1]
        ?.trim();
    const layout: CsvLayout = { file, delimiter, headerPlace: place, columns, find, hints };
    // Semicolons mark a land where 1.234 may be a thousand, which only the whole file can settle.
    const looksClean =
      place === 0 && !padded && !file.encoding && delimiter !== ';' && hints.decimal !== 'comma';
    return {
      format,
      hints,
      columns,
      find,
      facts: format.titleFacts?.(title),
      firstDays: format.firstDays?.flatMap((names) => sample(find(names))),
      sortsByDate: (column) => sample(column).every((text) => ISO_DAY.test(text)),
      direct: () =>
        asItIs(
          file.path,
          columns.map(({ sql }) => sql),
          delimiter,
          format.invoices ?? false,
        ),
      needsTidying: !looksClean,
      async tidied(plan, engine) {
        const path = engine.scratchPath();
        const { names, longest } = await tidy(layout, plan, path, signal);
        const lineSize = `max_line_size = ${String(Math.max(longest * 2, 2e6))}`;
        return {
          from: csvRelation(
            path,
            names,
            `header = false, delim = ',', new_line = '\\n', ${lineSize}`,
          ),
          copy: path,
        };
      },
      async lineOf(name, value) {
        const index = columns.findIndex((column) => column.name === name);
        let seen = 0;
        for await (const { cells, line } of readRecords(file, delimiter, signal, columns.length)) {
          const text = cleanText(cells[index] ?? '');
          const isThere =
            index < 0 ? cells.some((cell) => cell.includes(value)) : text.startsWith(value);
          const matches = value ? isThere : !text && cells.some((cell) => cell.trim());
          if (seen++ > place && matches) return line;
        }
        return undefined;
      },
    };
  }
  return undefined;
}
