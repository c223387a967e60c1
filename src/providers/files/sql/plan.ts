import { type CostType, isQuantity } from '../../../model/cost-type.js';
import type { DetailField } from '../../../model/detail.js';
import { RunError } from '../../../model/errors.js';
import {
  type Costing,
  type Field,
  type Format,
  LINE_FIELDS,
  type Names,
} from '../formats/format.js';
import { type Column, columnFinder, type FindColumn } from './columns.js';

export interface Question {
  readonly costType: CostType;
  readonly fields?: readonly DetailField[];
  /** Also tell the lines apart, by those of the format's identifying columns that are named here. */
  readonly fingerprint?: readonly string[];
}

export interface Key {
  readonly column: Column;
  /** `day` drops the time of day, and `mark` keeps only whether there is a value. */
  readonly as: 'text' | 'day' | 'mark';
}

export interface Sum {
  readonly column: Column;
  readonly unless?: Column | undefined;
  readonly list?: boolean | undefined;
}

/** One GROUP BY, for any engine. Cells are grouped as written, and understood afterwards. */
export interface Plan {
  readonly format: Format;
  readonly costing: Costing;
  readonly costType: CostType;
  readonly keys: ReadonlyMap<string, Key>;
  readonly sums: ReadonlyMap<string, Sum>;
  /** The column whose greatest value shows how far the file goes. */
  readonly latest?: Column | undefined;
  readonly fingerprint?: readonly Column[] | undefined;
  readonly lacking: readonly DetailField[];
  /** The identifying columns that the table has. */
  readonly identity: readonly string[];
}

export interface Shape {
  readonly format: Format;
  readonly columns: readonly Column[];
  readonly find: FindColumn;
  /** Whether the column's dates sort as they are written. */
  sortsByDate(column: Column): boolean;
}

export const MARK = 'mark:';
export const TAGS = 'tags:';
export const TAG = 'tag:';

const IDENTIFYING: readonly Field[] = [
  'service',
  'serviceCode',
  'kind',
  'region',
  'usageType',
  'operation',
  'resource',
];

export function planFor(shape: Shape, { costType, fields = [], fingerprint }: Question): Plan {
  const { format, find } = shape;
  const costing = format.costing(costType, (names) => find(names) !== undefined);
  if (!costing) {
    throw new RunError(
      `it has no column for ${costType}. Give -costtype a kind of cost, such as UnblendedCost.`,
    );
  }
  const keys = new Map<string, Key>();
  const key = (name: string, column: Column | undefined, as: Key['as'] = 'text') => {
    if (column) keys.set(name, { column, as });
  };
  const field = (name: Field) => find(format.fields[name]);

  for (const name of LINE_FIELDS) key(name, field(name));
  const marks = { ...costing.marks, invoice: format.invoice, costless: format.costless };
  for (const [name, names] of Object.entries(marks)) key(MARK + name, find(names), 'mark');

  const start = field('start');
  const sorts = start !== undefined && shape.sortsByDate(start);
  const byDay = format.monthFromDay ?? !keys.has('period');
  if (fingerprint) key('start', start);
  else if (byDay || !sorts || fields.includes('day')) key('start', start, 'day');

  for (const name of fields) {
    if (name === 'tags') for (const [own, column] of tagColumns(shape)) key(own, column);
    else if (name !== 'day') key(name, field(name));
  }
  const hasField = (name: DetailField) =>
    name === 'tags' ? tagColumns(shape).length > 0 : keys.has(name === 'day' ? 'start' : name);

  const sums = new Map<string, Sum>();
  for (const [name, { column: names, unless, list }] of Object.entries(costing.sums)) {
    const column = find(names);
    if (!column) continue;
    refuseTwin(column, names, shape);
    sums.set(name, { column, unless: find(unless), list });
  }
  if (isQuantity(costType)) keys.delete('currency');
  const identity = [
    ...IDENTIFYING.flatMap((name) => format.fields[name] ?? []),
    ...(format.identity ?? []),
  ];
  return {
    format,
    costing,
    costType,
    keys,
    sums,
    latest: keys.has('start') ? undefined : start,
    fingerprint: fingerprint?.flatMap((names) => {
      const column = find(names);
      if (!column) return [];
      return format.respelled?.includes(names)
        ? { ...column, sql: unspelled(column.sql), parent: column.parent ?? column }
        : column;
    }),
    lacking: fields.filter((name) => !hasField(name)),
    identity: identity.filter(find),
  };
}

/** A time to the minute, or a list's letters and digits: what is alike however it was written out. */
function unspelled(sql: string): string {
  const minute = String.raw`regexp_replace(CAST(${sql} AS VARCHAR), '^([\d-]{10})[T ](\d\d:\d\d).*', '\1\2')`;
  return String.raw`regexp_replace(${minute}, '[^\pL\pN]+', '', 'g')`;
}

export function tagColumns({
  format,
  columns,
  find,
}: Omit<Shape, 'sortsByDate'>): [string, Column][] {
  const { tags = [], tagColumn } = format;
  const whole = tags.flatMap((names) => find(names) ?? []);
  const single = columns.filter(({ name, parent }) => !parent && tagColumn?.test(name));
  return [
    ...whole.map((column): [string, Column] => [TAGS + column.name, column]),
    ...single.map((column): [string, Column] => [
      TAG + column.name.replace(tagColumn ?? '', ''),
      column,
    ]),
  ];
}

/** `Cost ($)` and `Cost (€)` both pass for `Cost`. Only the very name settles which is meant. */
function refuseTwin(column: Column, names: Names, { columns, find }: Shape): void {
  const name = names.split('|').find(find);
  const isExact = column.name.toLowerCase() === name?.toLowerCase();
  const twin = columns.find(
    (own) =>
      own !== column &&
      (isExact ? own.name.toLowerCase() === column.name.toLowerCase() : columnFinder([own])(name)),
  );
  if (!twin) return;
  throw new RunError(
    `it has two columns ${column.name} and ${twin.name}. Remove the one that should not count.`,
  );
}
