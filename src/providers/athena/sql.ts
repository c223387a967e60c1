import type { Month } from '../../model/month.js';
import {
  type Column,
  type ColumnType,
  type FindColumn,
  type Member,
  quoteName,
  quoteText,
} from '../files/sql/columns.js';
import type { Plan } from '../files/sql/plan.js';
import type { Dialect } from '../files/sql/query.js';
import type { TableColumns } from './client.js';

const TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(string|varchar|char)/i, 'text'],
  [/^(double|float|real)/i, 'double'],
  [/^(timestamp|date)/i, 'time'],
  [/^map/i, 'map'],
  [/^(struct|row)/i, 'struct'],
  [/^array/i, 'list'],
];

export function columnsOf(listed: TableColumns['Columns']): Column[] {
  return listed.map(({ Name, Type }) => {
    const type = TYPES.find(([pattern]) => pattern.test(Type))?.[1] ?? 'number';
    return { name: Name, sql: quoteName(Name), type, json: type === 'text' && Name === 'product' };
  });
}

export const athenaDialect: Dialect = {
  json: (sql) => `json_format(CAST(${sql} AS JSON))`,
  dayOfText: (sql) =>
    `CASE WHEN ${sql} LIKE '____-__-__%' THEN substr(${sql}, 1, 10) ELSE ${sql} END`,
  // Through text, a double becomes the shortest decimal that reads back as it.
  sums: (value) => [`sum(CAST(NULLIF(CAST(${value} AS VARCHAR), '') AS DECIMAL(38,20)))`],
};

export const athenaMember: Member = ({ sql, type }, key) =>
  type === 'map'
    ? `element_at(${sql}, ${quoteText(key)})`
    : `json_extract_scalar(${sql}, ${quoteText(`$.${key}`)})`;

/** Partitions decide what a query costs. A table without known ones is filtered by its dates. */
export function monthFilter(
  months: readonly Month[],
  partition: FindColumn,
  { keys }: Plan,
): string | undefined {
  const isAmong = (sql: string, values: readonly string[]) =>
    `${sql} IN (${values.map(quoteText).join(', ')})`;
  const text = ({ sql, type }: Column) => (type === 'text' ? sql : `CAST(${sql} AS VARCHAR)`);
  const [period, year, month] = ['billing_period', 'year', 'month'].map(partition);
  if (period?.type === 'text') return isAmong(period.sql, months);
  if (year && month) {
    // Months come with and without their zero.
    const spellings = (own: Month) => [...new Set([own.slice(5), String(Number(own.slice(5)))])];
    return months
      .map(
        (own) =>
          `(${text(year)} = ${quoteText(own.slice(0, 4))} AND ${isAmong(text(month), spellings(own))})`,
      )
      .join(' OR ');
  }
  const dated = period ?? (keys.get('period') ?? keys.get('start'))?.column;
  if (!dated) return undefined;
  // Dates in any other spelling come back, to be understood or refused.
  const start = `substr(${text(dated)}, 1, 7)`;
  return `${isAmong(start, months)} OR coalesce(${start}, '') NOT LIKE '____-__'`;
}
