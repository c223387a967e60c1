import type { Names } from '../formats/format.js';

export type ColumnType = 'text' | 'double' | 'number' | 'time' | 'map' | 'struct' | 'list';

export interface Column {
  /** As the file spells it. */
  readonly name: string;
  readonly sql: string;
  readonly type: ColumnType;
  /** It is text that holds JSON objects. */
  readonly json?: boolean;
  /** The column that it is a member of. */
  readonly parent?: Column;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Equal for `lineItem/UsageAccountId`, `line_item_usage_account_id` and the like. */
export function essence(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The SQL for one key of a map or of a JSON object. */
export type Member = (parent: Column, key: string) => string;

export type FindColumn = (names: Names | undefined) => Column | undefined;

export function columnFinder(columns: readonly Column[], member?: Member): FindColumn {
  const byName = new Map<string, Column>();
  const byExactName = new Map(columns.toReversed().map((own) => [own.name.toLowerCase(), own]));
  const offer = (name: string | undefined, column: Column) => {
    const key = essence(name ?? '');
    if (key && !byName.has(key)) byName.set(key, column);
  };
  for (const column of columns) offer(column.name, column);
  for (const column of columns) {
    // `Kosten (Cost)` is a translation, and `Cost ($)` has a unit. `Cost (USD)` may be converted.
    const [, outside, inside = ''] = /^(.*)[(（]([^()]*)[)）]\s*$/.exec(column.name) ?? [];
    offer(
      /^[A-Z]{0,3}\p{Sc}$|^[A-Z]{3}$|^(kr|zł|Kč|Ft|Rp|RM)\.?$/u.test(inside) ? outside : inside,
      column,
    );
  }

  const memberNamed = (name: string): Column | undefined => {
    const [outer = '', key] = name.split('.');
    const parent = byName.get(essence(outer));
    if (!member || !key || !parent || !(parent.type === 'map' || parent.json)) return undefined;
    return { name, sql: member(parent, key), type: 'text', parent };
  };
  return (names) =>
    names
      ?.split('|')
      .map(
        (name) =>
          byExactName.get(name.toLowerCase()) ?? byName.get(essence(name)) ?? memberNamed(name),
      )
      .find(Boolean);
}
