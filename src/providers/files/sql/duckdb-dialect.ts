import { type Member, quoteText } from './columns.js';
import type { Dialect } from './query.js';

/** Room for 12 whole digits. Casting to it is slow, so only the rare long value goes this way. */
const WIDE = 'DECIMAL(38,26)';

/** Below this, ten decimals make at most 15 digits, all of which a double keeps. */
export const SMALL_AMOUNT = 1e5;

/** `9e-40` would round up to one unit of the last place. */
const wide = (text: string) =>
  `CASE WHEN abs(TRY_CAST(${text} AS DOUBLE)) < 5e-27 THEN 0 ELSE CAST(${text} AS ${WIDE}) END`;

// Each of these gives two sums: a fast one of the values cut to a narrow type, which is all there
// is to nearly every cost, and one of what that misses of the others.

function textSums(value: string): string[] {
  const narrow = `TRY_CAST(${value} AS DECIMAL(18,12))`;
  // Two decimals of at most 15 digits are equal if their doubles are.
  const fits = `strlen(${value}) <= 16 AND CAST(${narrow} AS DOUBLE) = TRY_CAST(${value} AS DOUBLE)`;
  const missed = `${wide(value)} - coalesce(${narrow}, 0)`;
  return [
    `sum(${narrow})`,
    `sum(CASE WHEN ${value} IS NULL OR ${fits} OR ${value} = '' THEN NULL ELSE ${missed} END)`,
  ];
}

/** A double counts as the shortest decimal that reads back as it. */
function doubleSums(value: string): string[] {
  const narrow = `TRY_CAST(${value} AS DECIMAL(15,10))`;
  const missed = `${wide(`CAST(${value} AS VARCHAR)`)} - coalesce(${narrow}, 0)`;
  return [
    `sum(${narrow})`,
    `sum(CASE WHEN CAST(${narrow} AS DOUBLE) IS DISTINCT FROM ${value} THEN ${missed} END)`,
  ];
}

/** The same for doubles known to be under `SMALL_AMOUNT`, whose units of 1e-10 cannot overflow. */
function smallDoubleSums(value: string): string[] {
  const units = `CAST(${value} * 1e10 AS BIGINT)`;
  const missed = `${wide(`CAST(${value} AS VARCHAR)`)} - ${units} * 0.0000000001`;
  return [
    `CAST(sum(${units}) AS VARCHAR) || 'e-10'`,
    `sum(CASE WHEN ${units} / 1e10 <> ${value} THEN ${missed} END)`,
  ];
}

/** The amounts in a list of records, be it JSON, a Python literal or DuckDB's own text. */
function listSum(value: string): string {
  const text = `trim(CAST(${value} AS VARCHAR))`;
  const pattern = quoteText(
    String.raw`[{,]\s*["']?amount["']?\s*[:=]\s*(?:Decimal\()?["']?([^,"'})\s]*)`,
  );
  const records = `regexp_extract_all(${text}, ${pattern}, 1)`;
  // Without records it is a list of bare numbers, one number, or something that must fail.
  const wrappedNone = quoteText(String.raw`^\{\s*"\w+":\s*\[\s*\]\s*\}$`);
  const bare = `string_split(trim(regexp_replace(${text}, ${wrappedNone}, ''), '[] '), ',')`;
  const amounts = `CASE WHEN len(${records}) > 0 THEN ${records} ELSE ${bare} END`;
  const each = `CASE WHEN lower(item) IN ('', 'null', 'none', '{}') THEN 0 ELSE ${wide('item')} END`;
  return `sum(list_sum(list_transform(${amounts}, lambda item: ${each})))`;
}

export const duckdbDialect: Dialect = {
  json: (sql) => `CAST(to_json(${sql}) AS VARCHAR)`,
  dayOfText: (sql) => `CASE WHEN ${sql} LIKE '____-__-__%' THEN left(${sql}, 10) ELSE ${sql} END`,
  sums(value, { column, list }, isSmall) {
    if (list) return [listSum(value)];
    if (column.type === 'double') return isSmall ? smallDoubleSums(value) : doubleSums(value);
    return textSums(column.type === 'text' ? value : `CAST(${value} AS VARCHAR)`);
  },
};

export const duckdbMember: Member = ({ sql, type }, key) =>
  type === 'map'
    ? `CAST(${sql}[${quoteText(key)}] AS VARCHAR)`
    : `json_extract_string(NULLIF(${sql}, ''), ${quoteText(`$.${key}`)})`;
