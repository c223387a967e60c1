import { compareText, groupBy } from '../model/collections.js';
import { type Decimal, sumOf } from '../model/decimal.js';
import type { AccountRow, Report, ReportLine } from '../model/report.js';
import { type Table, tableOf, textField } from '../model/table.js';
import { ACCOUNT_FIELDS, COST_FIELD, CURRENCY_FIELD, dateField } from './bi-fields.js';
import { toCsv } from './csv.js';
import type { OutputFile } from './sink.js';

export const files: readonly OutputFile[] = [
  { name: (month) => `tidy-${month}.csv`, render: (report) => toCsv(tidyTable(report)) },
];

interface TidyRow extends AccountRow {
  readonly line?: ReportLine;
  readonly amount: Decimal | undefined;
}

/** A row for each account, service and kind of charge. The columns never depend on the data. */
export function tidyTable({ month, costType, rows }: Report): Table {
  return tableOf('Tidy', rows.flatMap(tidyRows), [
    dateField(month),
    ...ACCOUNT_FIELDS,
    textField('Service', (row) => row.line?.service),
    textField('Category', (row) => row.line?.category),
    textField('Charge Category', (row) => row.line?.charge.replace(/^./, (c) => c.toUpperCase())),
    COST_FIELD,
    CURRENCY_FIELD,
    textField('Cost Type', () => costType),
    textField('Status', (row) => row.status),
  ]);
}

function tidyRows(row: AccountRow): TidyRow[] {
  // An idle account keeps a row with 0, and one whose source failed a row with no cost.
  if (row.lines.length === 0) return [{ ...row, amount: row.exactTotal }];
  return [...groupBy(row.lines, (line) => [line.service, line.charge, line.category].join('\n'))]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, own]) => ({ ...row, line: own[0], amount: sumOf(own) }));
}
