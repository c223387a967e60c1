import type { DuckDBType } from '@duckdb/node-api';
import { type Candidate, recognise, unrecognised } from '../formats/recognise.js';
import {
  type Column,
  columnFinder,
  type ColumnType,
  quoteName,
  quoteText,
} from '../sql/columns.js';
import { duckdbMember, SMALL_AMOUNT } from '../sql/duckdb-dialect.js';
import { type Engine, quotePath } from '../sql/engine.js';
import type { Plan } from '../sql/plan.js';
import type { Relation, Table } from './table.js';

function typeOf(type: DuckDBType): ColumnType {
  const name = type.toString();
  if (name === 'VARCHAR') return 'text';
  if (name === 'DOUBLE') return 'double';
  if (name.endsWith(']')) return 'list';
  if (name.startsWith('MAP')) return 'map';
  if (name.startsWith('STRUCT')) return 'struct';
  return /^(DATE|TIMESTAMP)/.test(name) ? 'time' : 'number';
}

function withMembers(column: Column, type: DuckDBType): Column[] {
  if (!('entryNames' in type)) return [column];
  const members = type.entryNames.map((name): Column => ({
    name: `${column.name}.${name}`,
    sql: `${column.sql}[${quoteText(name)}]`,
    type: typeOf(type.typeForEntry(name)),
    parent: column,
  }));
  return [column, ...members];
}

export async function parquetTable(
  path: string,
  candidates: readonly Candidate[],
  engine: Engine,
): Promise<Table> {
  const from = `read_parquet(${quotePath(path)}, hive_partitioning = false, binary_as_string = true)`;
  const shape = await engine.query(`SELECT * FROM ${from} LIMIT 0`);
  const columns = shape.columnNames().flatMap((name, place) => {
    const type = shape.columnType(place);
    // Tools that rewrite an export often turn its maps into JSON text.
    const json = /^(product|project|service|invoice)$/.test(name) && typeOf(type) === 'text';
    return withMembers({ name, sql: quoteName(name), type: typeOf(type), json }, type);
  });
  const find = columnFinder(columns, duckdbMember);
  const candidate = recognise(candidates, find);
  if (!candidate) throw unrecognised(candidates, [find]);
  return {
    ...candidate,
    columns,
    find,
    sortsByDate: ({ type }) => type === 'time',
    direct: async (plan) => ({ from, ...(await fromStatistics(path, plan, engine)) }),
  };
}

/** A part of an export has one month, payer and currency, which its footer already tells. */
async function fromStatistics(
  path: string,
  plan: Plan,
  engine: Engine,
): Promise<Omit<Relation, 'from'>> {
  const wanted = [
    ...[...plan.keys.values()].map(({ column }) => column),
    ...(plan.latest ? [plan.latest] : []),
  ].filter(({ parent, type }) => !parent && (type === 'text' || type === 'time'));
  const limit = String(SMALL_AMOUNT);
  wanted.push(
    ...[...plan.sums.values()]
      .map(({ column }) => column)
      .filter(({ parent, type }) => !parent && type === 'double'),
  );
  const answer = await engine.query(
    `SELECT path_in_schema, min(stats_min_value), max(stats_max_value),
       bool_and(coalesce(stats_null_count = 0 AND stats_min_value = stats_max_value AND min_is_exact IS NOT false AND max_is_exact IS NOT false, false)),
       bool_and(coalesce(stats_null_count = num_values, false)), bool_and(stats_max_value IS NOT NULL),
       bool_and(coalesce(stats_null_count = num_values OR (TRY_CAST(stats_min_value AS DOUBLE) > -${limit} AND TRY_CAST(stats_max_value AS DOUBLE) < ${limit}), false))
     FROM parquet_metadata(${quotePath(path)})
     WHERE type <> 'INT96' AND path_in_schema IN (${["''", ...wanted.map(({ name }) => quoteText(name))].join(', ')}) GROUP BY 1`,
  );
  const constants = new Map<string, string>();
  const small = new Set<string>();
  const greatest = new Map<string, string>();
  for (const [name, least, most, uniform, empty, known, isSmall] of answer.getRows()) {
    const sql = quoteName(String(name));
    if (empty) constants.set(sql, '');
    else if (uniform && least === most) constants.set(sql, String(most));
    if (isSmall) small.add(sql);
    if (known) greatest.set(sql, String(most));
  }
  const isOneMonth = constants.has(plan.keys.get('period')?.column.sql ?? '');
  return {
    constants,
    small,
    hashed: true,
    latest: isOneMonth ? greatest.get(plan.latest?.sql ?? '') : undefined,
  };
}
