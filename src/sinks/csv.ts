import { stringify } from 'csv-stringify/sync';
import { type Cell, plainText, sumFormula, type Table } from '../model/table.js';
import type { OutputFile } from './sink.js';

export const files: readonly OutputFile[] = [
  {
    name: (month) => `output-${month}.csv`,
    render: (report, { layout }) => toCsv(report.inLayout(layout)),
  },
];

export function toCsv(table: Table): string {
  const header = table.headerless ? [] : [table.columns.map(({ name }) => defused(name))];
  const rows = table.rows.map((row, index) =>
    row.map((cell, column) => {
      const sumOf = table.formulasInCsv && cell.kind !== 'empty' && table.columns[column]?.sumOf;
      return sumOf ? `=${sumFormula(sumOf, header.length + index + 1)}` : csvText(cell);
    }),
  );
  return stringify([...header, ...rows], { record_delimiter: '\n', quoted_match: /^\s|\r/ });
}

function csvText(cell: Cell): string {
  return cell.kind === 'text' ? defused(cell.text) : plainText(cell);
}

/** A spreadsheet would run text that starts like a formula; after an apostrophe it shows it. */
function defused(text: string): string {
  return /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(text) ? `'${text}` : text;
}
