import { rm } from 'node:fs/promises';
import { messageOf, RunError } from '../../../model/errors.js';
import { CellError } from '../cells/text.js';
import { type Contents, finding } from '../contents.js';
import { type Hints, setInEntry } from '../entry.js';
import type { BillFile } from '../find/bill-file.js';
import { candidatesFor, UnknownFormat, unrecognised } from '../formats/recognise.js';
import { interpret } from '../interpret.js';
import { reportReader } from '../reports/index.js';
import { duckdbDialect } from '../sql/duckdb-dialect.js';
import type { Engine } from '../sql/engine.js';
import { planFor, type Question } from '../sql/plan.js';
import type { FindColumn } from '../sql/columns.js';
import { queryFor, type RawGroup } from '../sql/query.js';
import { csvTable, possibleHeaders } from './csv-table.js';
import { asCellError, inFile } from './faults.js';
import { withoutGzip } from './gzip.js';
import { readHead, splittings } from './head.js';
import { jsonTable } from './json-table.js';
import { parquetTable } from './parquet-table.js';
import { allRecords, markedEncoding, readBytes, type TextFile } from './records.js';
import type { Relation, Table } from './table.js';

export interface Scan {
  readonly file: BillFile;
  readonly question: Question;
  /** Mappings of other paths, for a file of no known format. */
  readonly lent: readonly Hints[];
  readonly engine: Engine;
  readonly onProgress: (percent: number) => void;
}

/** Reads one file once, and gives its sums. */
export async function scanFile(scan: Scan): Promise<Contents> {
  try {
    return await scan.file.use(scan.engine, (packed) =>
      withoutGzip(packed, scan.engine, (path) => scanPath(path, scan)),
    );
  } catch (error) {
    scan.engine.context.signal.throwIfAborted();
    throw inFile(scan.file.name, error);
  }
}

async function scanPath(path: string, scan: Scan): Promise<Contents> {
  const { file, engine, lent } = scan;
  const start = await readBytes(path, 0, 8);
  if (start.toString('latin1').startsWith('PAR1')) {
    return aggregate(await parquetTable(path, candidatesFor(file.hints, lent), engine), scan);
  }
  if (start.length === 8 && start.readUInt32BE() === 0xd0cf11e0) {
    throw new RunError(
      'it is an old or a password-protected Excel workbook. Save it as .xlsx or CSV, with no password.',
    );
  }

  let longestGuess = 0;
  const onGuess = (bytes: number) => (longestGuess = Math.max(longestGuess, bytes));
  const contents = await scanText(
    { path, encoding: markedEncoding(start) ?? file.hints.encoding, onGuess },
    scan,
  );
  if (longestGuess === 0) return contents;
  // Western languages rarely have several accents in a row; other scripts always do.
  const guessed = finding(
    'encoding-assumed',
    longestGuess > 2 ? 'warning' : 'note',
    `${file.name} is not UTF-8, so it was read as Windows-1252. If names look wrong, ${setInEntry('encoding')}.`,
  );
  return {
    ...contents,
    portions: contents.portions.map((own) => ({ ...own, findings: [guessed, ...own.findings] })),
  };
}

async function scanText(text: TextFile, scan: Scan): Promise<Contents> {
  const { file, engine, question } = scan;
  const { signal } = engine.context;
  const candidates = candidatesFor(file.hints, scan.lent);
  const head = await readHead(text);
  if (!head.trim()) {
    throw new (file.sheet ? UnknownFormat : RunError)(
      'it is empty, as a failed export is. Download it again, or remove it.',
    );
  }
  if (/^\s*(\{|\[\s*[{\]])/.test(head))
    return aggregate(await jsonTable(text, head, candidates, engine), scan);

  const headers: FindColumn[] = [];
  for (const splitting of splittings(head)) {
    const table = csvTable(text, splitting, candidates, signal);
    if (table) return aggregate(table, scan);
    const readReport = reportReader(splitting.rows);
    if (readReport) {
      return readReport(await allRecords(text, splitting.delimiter, signal), {
        ...question,
        name: file.name,
        hints: file.hints,
      });
    }
    headers.push(...possibleHeaders(splitting.rows));
  }
  throw unrecognised(candidates, headers);
}

/** Tries the file as it is, so that a clean one pays nothing for what others need. */
async function aggregate(
  table: Table,
  { file, question, engine, onProgress }: Scan,
): Promise<Contents> {
  const plan = planFor(table, question);
  const run = async (relation: Relation) => {
    const query = queryFor(plan, relation.from, duckdbDialect, relation);
    // A row as one JSON text reaches JavaScript several times faster than its cells one by one.
    const answer = await engine.query(
      `SELECT json_array(*COLUMNS(*)) FROM (${query.sql})`,
      onProgress,
    );
    if (relation.copy) await rm(relation.copy);
    return answer
      .getRows()
      .map(([row]) => query.read(JSON.parse(String(row)) as (string | null)[]));
  };
  const read = async (): Promise<RawGroup[]> => {
    if (table.needsTidying && table.tidied) return run(await table.tidied(plan, engine));
    try {
      return await run(await table.direct(plan));
    } catch (error) {
      engine.context.signal.throwIfAborted();
      if (!table.tidied) throw error;
      engine.context.debug(`files: ${file.name} needs tidying: ${messageOf(error)}`);
      return run(await table.tidied(plan, engine));
    }
  };

  try {
    return interpret(await read(), plan, { ...table, name: file.name });
  } catch (thrown) {
    const error = asCellError(thrown);
    if (error instanceof CellError) error.line ??= await table.lineOf?.(error.column, error.value);
    throw error;
  }
}
