import { type Decimal, parseDecimal, ZERO } from '../../../model/decimal.js';
import { RunError } from '../../../model/errors.js';
import { SKETCH_SIZE } from '../contents.js';
import type { Column } from './columns.js';
import type { Key, Plan, Sum } from './plan.js';

/** Where engines differ. */
export interface Dialect {
  /** The SQL for a map, struct or list as JSON text. */
  json(sql: string): string;
  /** Aggregates whose results add up to the exact sum of `value`, which stands for the column. */
  sums(value: string, sum: Sum, isSmall: boolean): string[];
  /** The SQL for the day of a date that is held as text. */
  dayOfText(sql: string): string;
}

/** One row of the answer. */
export interface RawGroup {
  readonly keys: ReadonlyMap<string, string>;
  readonly sums: ReadonlyMap<string, Decimal>;
  readonly rows: number;
  /** How many of them have no cost. */
  readonly empty: number;
  readonly latest: string;
  readonly fingerprint: readonly number[];
}

export interface Query {
  readonly sql: string;
  read(cells: readonly (string | null | undefined)[]): RawGroup;
}

export interface QueryOptions {
  readonly where?: string | undefined;
  /** The columns known to hold one value throughout, which need not be read. */
  readonly constants?: ReadonlyMap<string, string>;
  /** The columns known to hold only small amounts, which add up faster. */
  readonly small?: ReadonlySet<string>;
  /** Group by one hash of the keys that only describe a line, which is faster on dictionaries. */
  readonly hashed?: boolean;
  /** The greatest value of the plan's `latest`, where it is known already. */
  readonly latest?: string | undefined;
}

/** An account has few values of these, so two of them never meet in a 64-bit hash in practice. */
const DESCRIBING = new Set(['accountName', 'service', 'serviceCode', 'category', 'kind']);

const asText = (sql: string) => `CAST(${sql} AS VARCHAR)`;

/** NULL where the cell has no value. */
function valueOf({ sql, type }: Column): string {
  return type === 'text' ? `NULLIF(${sql}, '')` : sql;
}

function keySql({ column, as }: Key, dialect: Dialect): string {
  const { sql, type } = column;
  if (as === 'mark') return `${valueOf(column)} IS NOT NULL`;
  if (as === 'day' && type === 'time') return `CAST(${sql} AS DATE)`;
  if (as === 'day' && type === 'text') return dialect.dayOfText(sql);
  return ['map', 'struct', 'list'].includes(type) ? dialect.json(sql) : sql;
}

export function queryFor(
  plan: Plan,
  from: string,
  dialect: Dialect,
  options: QueryOptions = {},
): Query {
  const selected: string[] = [];
  const select = (sql: string) => {
    const known = selected.indexOf(asText(sql));
    return known >= 0 ? known : selected.push(asText(sql)) - 1;
  };
  const [grouped, hashed] = [new Set<string>(), new Set<string>()];
  const keys = [...plan.keys].map(([name, key]) => {
    const constant = options.constants?.get(key.column.sql);
    if (constant !== undefined) {
      return { name, constant: key.as === 'mark' ? String(constant !== '') : constant, place: -1 };
    }
    const sql = keySql(key, dialect);
    const isHashed = options.hashed && DESCRIBING.has(name);
    (isHashed ? hashed : grouped).add(sql);
    return { name, place: select(isHashed ? `first(${sql})` : sql) };
  });
  if (hashed.size > 0) grouped.add(`hash(${[...hashed].join(', ')})`);
  const sums = [...plan.sums].map(([name, own]) => {
    const value = own.unless
      ? `CASE WHEN ${valueOf(own.unless)} IS NULL THEN ${own.column.sql} END`
      : own.column.sql;
    return {
      name,
      places: dialect.sums(value, own, options.small?.has(own.column.sql) ?? false).map(select),
    };
  });
  const cost = plan.sums.get('cost')?.column;
  const rows = select('count(*)');
  const filled = cost ? select(`count(${valueOf(cost)})`) : rows;
  const latest =
    plan.latest && !options.latest
      ? select(
          `max(${plan.latest.type === 'text' ? `TRY_CAST(${plan.latest.sql} AS DATE)` : plan.latest.sql})`,
        )
      : -1;
  const identity = plan.fingerprint?.map(({ sql }) => `lower(trim(coalesce(${asText(sql)}, '')))`);
  const fingerprint = identity
    ? select(
        `min(hash(concat_ws('|', ${["''", ...identity].join(', ')})) >> 16, ${String(SKETCH_SIZE)})`,
      )
    : -1;

  return {
    sql: [
      `SELECT ${selected.map((sql, place) => `${sql} AS r${String(place)}`).join(',\n  ')}`,
      `FROM ${from}`,
      ...(options.where ? [`WHERE ${options.where}`] : []),
      ...(grouped.size > 0 ? [`GROUP BY ${[...grouped].join(', ')}`] : []),
    ].join('\n'),
    read: (cells) => ({
      keys: new Map(
        keys.map(({ name, constant, place }) => [name, constant ?? cells[place] ?? '']),
      ),
      sums: new Map(
        sums.map(({ name, places }) => [name, totalOf(places.map((place) => cells[place]))]),
      ),
      rows: Number(cells[rows]),
      empty: Number(cells[rows]) - Number(cells[filled]),
      latest: options.latest ?? cells[latest] ?? '',
      fingerprint: cells[fingerprint]?.match(/\d+/g)?.map(Number) ?? [],
    }),
  };
}

/** A sum over no values is NULL. */
function totalOf(cells: readonly (string | null | undefined)[]): Decimal {
  let total: Decimal | undefined;
  for (const cell of cells) {
    if (cell === null || cell === undefined) continue;
    const amount = parseDecimal(cell);
    if (!amount) throw new RunError(`a sum came back as "${cell}", which is not a number.`);
    total = total?.plus(amount) ?? amount;
  }
  return total ?? ZERO;
}
