import type { Severity } from '../../model/finding.js';
import type { Report } from '../../model/report.js';
import type { OutputFile } from '../sink.js';
import { COLORS, rowFills } from '../spreadsheet-style.js';
import { packageSheets } from './package.js';
import { type Sheet, tableSheet } from './sheet.js';
import { ACCOUNTS_SHEET, summarySheet } from './summary.js';

const SEVERITY_FILLS: Readonly<Record<Severity, string | undefined>> = {
  error: COLORS.failed,
  warning: COLORS.flagged,
  note: undefined,
};

export const files: readonly OutputFile[] = [
  { name: (month) => `output-${month}.xlsx`, render: (report) => packageSheets(sheetsOf(report)) },
];

function sheetsOf(report: Report): Sheet[] {
  const { accounts, teams, findings, reconciliation, leftOut, restatements, rates } = report.tables;
  const occasional = [leftOut, restatements, rates].filter(({ rows }) => rows.length > 0);
  return [
    summarySheet(report),
    tableSheet(ACCOUNTS_SHEET, accounts, rowFills(accounts, report)),
    tableSheet(teams.title, teams),
    tableSheet(
      findings.title,
      findings,
      report.findings.map(({ severity }) => SEVERITY_FILLS[severity]),
    ),
    ...[reconciliation, ...occasional].map((table) => tableSheet(table.title, table)),
  ];
}
