import { rm } from 'node:fs/promises';
import { messageOf, RunError } from '../../../model/errors.js';
import { CellError } from '../cells/text.js';
import type { Contents } from '../contents.js';
import type { Hints } from '../entry.js';
import type { BillFile } from '../find/bill-file.js';
import { candidatesFor, UnknownFormat, unrecognised } from '../formats/recognise.js';
import { interpret } from '../interpret.js';
import { reportReader } from '../reports/index.js';
import { duckdbDialect } from '../sql/duckdb-dialect.js';
import type { Engine } from '../sql/engine.js';
import { planFor, type Question } from '../sql/plan.js';
import { queryFor } from '../sql/query.js';
import { csvTable, possibleHeaders } from './csv-table.js';
import { inFile } from './faults.js';
import { withoutGzip } from './gzip.js';
import { readHead, splittings } from './head.js';
import { copyAsUtf8, jsonTable } from './json-table.js';
import { type CsvRecord, markedEncoding, readBytes, readRecords } from './records.js';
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
  const { file, engine, question } = scan;
  const { signal } = engine.context;
  const candidates = candidatesFor(file.hints, scan.lent);
  const start = await readBytes(path, 0, 8);
  if (start.toString('latin1').startsWith('PAR1')) {
    const { parquetTable } = await import('./parquet-table.js');
    return aggregate(await parquetTable(path, candidates, engine), scan);
  }
  if (start.length === 8 && start.readUInt32BE() === 0xd0cf11e0) {
    throw new RunError(
      'it is an old or a password-protected Excel workbook. Save it as .xlsx or CSV, with no password.',
    );
  }

  const text = { path, name: file.name, encoding: markedEncoding(start) ?? file.hints.encoding };
  const head = await readHead(text);
  if (!head.trim())
    throw new (file.sheet ? UnknownFormat : RunError)(
      'it is empty, as a failed export is. Download it again, or remove it.',
    );
  if (/^\s*(\{|\[\s*[{\]])/.test(head)) {
    const copy = (text.encoding ?? start[0] === 0xef) ? engine.scratchPath() : undefined;
    if (copy) await copyAsUtf8(text, copy, signal);
    return aggregate(await jsonTable(copy ?? path, head, candidates, engine), scan);
  }

  const headers = [];
  for (const splitting of splittings(head)) {
    const table = csvTable(text, splitting, candidates, signal);
    if (table) return aggregate(table, scan);
    const readReport = reportReader(splitting.rows);
    if (readReport) {
      const records: CsvRecord[] = [];
      for await (const record of readRecords(text, splitting.delimiter, signal))
        records.push(record);
      return readReport(records, { ...question, name: file.name, hints: file.hints });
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
    const answer = await engine.query(query.sql, onProgress);
    if (relation.copy) await rm(relation.copy);
    const groups = answer.getRows().map((cells) => query.read(cells as (string | null)[]));
    return { groups, findings: relation.findings ?? [] };
  };
  const { direct, tidied } = table;
  const asItIs = await direct?.(plan)
    .then(run)
    .catch((error: unknown) => {
      engine.context.signal.throwIfAborted();
      if (!tidied) throw error;
      engine.context.debug(`files: ${file.name} needs tidying: ${messageOf(error)}`);
    });
  const { groups = [], findings = [] } = asItIs ?? (await tidied?.(plan, engine).then(run)) ?? {};

  try {
    const contents = interpret(groups, plan, { ...table, name: file.name });
    const portions = contents.portions.map((own) => ({
      ...own,
      findings: [...findings, ...own.findings],
    }));
    return { ...contents, portions };
  } catch (error) {
    if (error instanceof CellError) error.line ??= await table.lineOf?.(error.column, error.value);
    throw error;
  }
}
