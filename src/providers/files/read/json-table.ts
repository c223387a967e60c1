import { createWriteStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { RunError } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';
import { type Candidate, recognise, unrecognised } from '../formats/recognise.js';
import { type Column, columnFinder, quoteName, quoteText } from '../sql/columns.js';
import { duckdbMember } from '../sql/duckdb-dialect.js';
import { type Engine, quotePath } from '../sql/engine.js';
import { decoded, type TextFile } from './records.js';
import type { Table } from './table.js';

/** An array of objects, one object a line, or indented objects one after another. */
export async function jsonTable(
  file: TextFile,
  head: string,
  candidates: readonly Candidate[],
  engine: Engine,
): Promise<Table> {
  const { signal } = engine.context;
  const open = async (path: string) => ({
    ...(await tableAt(path, head, candidates, engine)),
    lineOf: (_: string, value: string) => lineWith(file, value),
  });
  try {
    return await open(file.path);
  } catch (error) {
    if (error instanceof RunError) throw error;
    // DuckDB reads JSON only as UTF-8 with no byte-order mark.
    const copy = engine.scratchPath();
    await pipeline(decoded(file), createWriteStream(copy), { signal });
    return open(copy);
  }
}

async function lineWith(file: TextFile, value: string): Promise<number | undefined> {
  let line = 0;
  for await (const text of createInterface(Readable.from(decoded(file)))) {
    line++;
    if (value && text.includes(JSON.stringify(value))) return line;
  }
  return undefined;
}

async function tableAt(
  path: string,
  head: string,
  candidates: readonly Candidate[],
  engine: Engine,
): Promise<Table> {
  const layout = /^\s*\[/.test(head) ? 'array' : 'unstructured';
  const source =
    `${quotePath(path)}, format = '${layout}', compression = 'uncompressed', ` +
    `maximum_object_size = ${String(LIMITS.lineBytes)}, hive_partitioning = false`;
  // Exports leave out empty keys, so one such as `credits` may first show on the last line.
  const keys = await engine.query(
    `SELECT key, bool_or(starts_with(value, '{')) FROM (
       SELECT unnest(json_keys(json)) AS key, unnest(json_extract_string(json, '$.*')) AS value
       FROM read_json_objects(${source}) WHERE json_type(json) = 'OBJECT'
     ) WHERE key <> '' GROUP BY key ORDER BY key`,
  );
  const columns = keys.getRows().map(([key, json]): Column => ({
    name: String(key),
    sql: quoteName(String(key)),
    type: 'text',
    json: json === true,
  }));
  const find = columnFinder(columns, duckdbMember);
  const candidate = recognise(candidates, find);
  if (!candidate) throw unrecognised(candidates, [find]);
  const types = columns.map(({ name }) => `${quoteText(name)}: 'VARCHAR'`).join(', ');
  return {
    ...candidate,
    columns,
    find,
    sortsByDate: () => false,
    direct: () =>
      Promise.resolve({ from: `read_json(${source}, records = true, columns = {${types}})` }),
  };
}
