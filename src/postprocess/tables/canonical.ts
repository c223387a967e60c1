import type { Month } from '../../model/month.js';
import type { AccountRow } from '../../model/report.js';
import {
  type Field,
  moneyField,
  percentField,
  type Table,
  tableOf,
  textField,
} from '../../model/table.js';

/** `Team` to `Account ID`, which costpuller's workbooks look for. */
function identityFields(month: Month): Field<AccountRow>[] {
  return [
    textField('Team', (row) => row.team),
    textField('Date', () => month),
    textField('Cloud Provider', (row) => row.provider),
    textField('Payer ID', (row) => row.payerId),
    textField('Cost Center', (row) => row.costCenter),
    textField('Account Name', (row) => row.accountName),
    textField('Account ID', (row) => row.accountId),
  ];
}

/** The identity columns, then `total` as the sum of the `parts` that follow it. */
export function summedFields(
  month: Month,
  total: Field<AccountRow>,
  parts: readonly Field<AccountRow>[],
) {
  const identity = identityFields(month);
  const first = identity.length + 1;
  const sumOf = parts.length > 0 ? { first, last: first + parts.length - 1 } : undefined;
  return [...identity, { ...total, sumOf }, ...parts];
}

export function canonicalTable(
  month: Month,
  rows: readonly AccountRow[],
  categories: readonly string[],
): Table {
  return tableOf('Accounts', rows, [
    ...summedFields(
      month,
      moneyField('TOTAL', (row) => row.total),
      categories.map((category) => moneyField(category, (row) => row.byCategory?.get(category))),
    ),
    textField('Currency', (row) => row.currency),
    moneyField('Previous', (row) => row.previous),
    percentField('Change %', (row) => row.changePercent),
    moneyField('Expected', (row) => row.expected),
    moneyField('Deviation', (row) => row.deviation),
    percentField('Deviation %', (row) => row.deviationPercent),
    textField('Flag', (row) => row.flag),
    textField('Note', (row) => row.note),
    textField('Status', (row) => row.status),
  ]);
}
