import { DateDay, Table, tableToIPC, type Vector, vectorFromArray } from 'apache-arrow';
import { decimalColumn, textColumn } from '../arrow/columns.js';
import { ZERO } from '../model/decimal.js';
import type { Report } from '../model/report.js';
import { type Cell, type Column, EMPTY, plainText } from '../model/table.js';
import type { OutputFile } from './sink.js';
import { tidyTable } from './tidy.js';

export const files: readonly OutputFile[] = [
  { name: (month) => `output-${month}.arrow`, render: (report) => toArrow(report) },
];

function toArrow(report: Report): Uint8Array {
  const { columns, rows } = tidyTable(report);
  const vectors = columns.map(({ name, kind }, index): [string, Vector] => [
    name,
    vectorOf(
      kind,
      rows.map((row) => row[index] ?? EMPTY),
    ),
  ]);
  return tableToIPC(new Table(Object.fromEntries(vectors)), 'file');
}

function vectorOf(kind: Column['kind'], cells: readonly Cell[]): Vector {
  if (kind === 'text') return textColumn(cells.map((cell) => plainText(cell) || undefined));
  if (kind === 'date') {
    return vectorFromArray(
      cells.map((cell) => new Date(plainText(cell))),
      new DateDay(),
    );
  }
  const amounts = decimalColumn(cells.map((cell) => ('value' in cell ? cell.value : ZERO)));
  cells.forEach((cell, row) => {
    if (cell.kind === 'empty') amounts.set(row, null);
  });
  return amounts;
}
