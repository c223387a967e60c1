import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { LIMITS } from '../../../model/limits.js';
import { type Candidate, recognise, unrecognised } from '../formats/recognise.js';
import { type Column, columnFinder, quoteName, quoteText } from '../sql/columns.js';
import { duckdbMember } from '../sql/duckdb-dialect.js';
import { type Engine, quotePath } from '../sql/engine.js';
import { decoded, type TextFile } from './records.js';
import type { Table } from './table.js';

/** DuckDB reads JSON only as UTF-8 with no byte-order mark. */
export async function copyAsUtf8(file: TextFile, path: string, signal: AbortSignal): Promise<void> {
  await pipeline(
    async function* () {
      for await (const text of decoded(file)) yield text.replace(/^\ufeff/, '');
    },
    createWriteStream(path),
    { signal },
  );
}

/** An array of objects, one object a line, or indented objects one after another. */
export async function jsonTable(
  path: string,
  head: string,
  candidates: readonly Candidate[],
  engine: Engine,
): Promise<Table> {
  const layout = /^\s*\[/.test(head)
    ? 'array'
    : /^\s*\{.*\}\s*\n/.test(head) && !/\n[^{\n\r]/.test(head)
      ? 'auto'
      : 'unstructured';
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
