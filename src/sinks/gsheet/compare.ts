import { groupBy } from '../../model/collections.js';
import type { Cell, Table } from '../../model/table.js';
import { count, listed, oneLine } from '../../model/wording.js';
import { columnIndex } from '../spreadsheet-style.js';
import { cellsOf, headerRows, valueOf } from './content.js';
import { cellName } from './grid.js';
import type { Values } from './replies.js';

const MOST_NAMED = 5;

type Row = Values[number];

/** Each cell of the tab that is not what `table` puts there, as a phrase. */
export function differences(table: Table, found: Values): string[] {
  const wanted = cellsOf(table);
  const show = (value: Row[number]) =>
    value === '' ? 'nothing' : JSON.stringify(value).slice(0, 60);
  return Array.from({ length: Math.max(wanted.length, found.length) }, (_, row) => {
    const [cells = [], values = []] = [wanted[row], found[row]];
    return differingColumns(table, cells, values).map((column) => {
      const cell = cells[column];
      return `${cellName(row, column)} holds ${show(values[column] ?? '')} in place of ${show(cell ? valueOf(cell) : '')}`;
    });
  }).flat();
}

/** What writing `table` would do to a tab that holds `found`, by account. */
export function describeChanges(table: Table, found: Values): string {
  if (differences(table, found).length === 0) return 'no figure would change';
  const [id, top] = [columnIndex(table, 'Account ID'), headerRows(table)];
  const [header = []] = cellsOf(table);
  if (top > 0 && differingColumns(table, header, found[0] ?? []).length > 0)
    return `its ${count(found.length, 'row')} would be replaced, under other columns`;

  const before = groupBy(found.slice(top), (row) => String(row[id] ?? ''));
  const after = groupBy(table.rows, (row) => String(row[id] ? valueOf(row[id]) : ''));
  const changed = [...after].filter(([key, rows]) => {
    const old = before.get(key);
    const differs = (cells: readonly Cell[], index: number) =>
      differingColumns(table, cells, old?.[index] ?? []).length > 0;
    return old && (old.length !== rows.length || rows.some(differs));
  });
  const groups = {
    change: changed.map(([key]) => key),
    add: [...after.keys()].filter((key) => !before.has(key)),
    remove: [...before.keys()].filter((key) => !after.has(key)),
  };
  const phrases = Object.entries(groups)
    .filter(([, ids]) => ids.length > 0)
    .map(([verb, ids]) => {
      const names = listed(
        ids.map((key) => oneLine(key) || '(no account)'),
        MOST_NAMED,
      );
      return `${verb} ${count(ids.length, 'account')} (${names})`;
    });
  return `it would ${listed(phrases) || 'reorder the rows'}`;
}

function differingColumns({ columns }: Table, cells: readonly Cell[], values: Row): number[] {
  return [...Array(Math.max(cells.length, values.length)).keys()].filter((column) => {
    const [cell, found = ''] = [cells[column], values[column]];
    const wanted = cell ? valueOf(cell) : '';
    if (typeof wanted !== 'number' || typeof found !== 'number') return wanted !== found;
    // Sheets keeps 15 digits, so a sum is only as exact as its largest term.
    const slack = Math.abs(wanted) * 1e-14 + (columns[column]?.sumOf ? sumSlack(cells) : 0);
    return Math.abs(wanted - found) > slack;
  });
}

function sumSlack(cells: readonly Cell[]): number {
  const largest = Math.max(
    ...cells.map((cell) => ('value' in cell ? cell.value.abs().toNumber() : 0)),
  );
  return largest * 1e-14;
}
