import type { Finding } from '../model/finding.js';
import { formatTotals } from '../model/money.js';
import type { Report } from '../model/report.js';
import type { Table } from '../model/table.js';
import { count, oneLine } from '../model/wording.js';
import { reportHeading } from './phrases.js';
import type { OutputFile } from './sink.js';
import { textTable } from './text-table.js';

export const textReport: OutputFile = {
  name: (month) => `report-${month}.txt`,
  render: (report) => toText(report),
};

function toText(report: Report): string {
  const { tables, findings, totals, rows } = report;
  const blocks = [
    [
      reportHeading(report),
      `Total: ${formatTotals(totals)} in ${count(rows.length, 'row')}`,
      'Charges go by billing (invoice) month, in UTC.',
    ],
    ['Findings', '', ...(findings.length > 0 ? findings.map(findingLine) : ['None.'])],
    ...[
      tables.reconciliation,
      tables.summary,
      tables.teams,
      tables.leftOut,
      tables.restatements,
      tables.rates,
    ].map(block),
  ];
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** Starts with the account's id and a colon, which scripts written for costpuller look for. */
function findingLine({ account, code, severity, message }: Finding): string {
  return oneLine(
    `${account?.accountId ? `${account.accountId}: ` : ''}${severity} [${code}] ${message}`,
  );
}

function block(table: Table): string[] {
  return table.rows.length > 0 ? [table.title, '', ...textTable(table)] : [];
}
