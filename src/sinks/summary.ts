import colors from 'picocolors';
import { decimal } from '../model/decimal.js';
import type { Finding } from '../model/finding.js';
import { formatMoney, formatTotals } from '../model/money.js';
import type { Report, TieOut } from '../model/report.js';
import type { Table } from '../model/table.js';
import { count } from '../model/wording.js';
import { reportHeading, tieOutSentence } from './phrases.js';
import { textTable, wrap } from './text-table.js';

const MOST_ROWS = 25;
const MOST_FINDINGS = 5;
const REQUEST_PRICE = decimal('0.01');

export interface Display {
  readonly color: boolean;
  /** Where to wrap sentences; Infinity for a log. */
  readonly width: number;
}

/** The month at a glance, to close a run: teams and clouds, the tie-out, the top findings. */
export function closingSummary(
  report: Report,
  results: readonly string[],
  { color, width }: Display,
): string {
  const { bold, dim, green, yellow, red } = colors.createColors(color);
  const marks: Record<TieOut | Finding['severity'], string> = {
    tied: green('✓'),
    'partly checked': green('✓'),
    'no total of its own': dim('·'),
    'not tied': red('✗'),
    failed: red('✗'),
    error: red('✗'),
    warning: yellow('!'),
    note: dim('·'),
  };
  const item = (mark: string, text: string) =>
    wrap(text, width - 4).map((line, index) => `  ${index === 0 ? mark : ' '} ${line}`);
  const more = (hidden: number) =>
    hidden > 0 ? [dim(`  and ${String(hidden)} more in the report`)] : [];
  const table = (whole: Table) => {
    const [header = '', rule = '', ...body] = textTable(
      withoutEmptyColumns({ ...whole, rows: whole.rows.slice(0, MOST_ROWS) }),
    );
    return [
      ...[dim(header), dim(rule), ...body].map((line) => `  ${line}`),
      ...more(whole.rows.length - MOST_ROWS),
    ];
  };

  const { rows, totals, tables, teams, reconciliation, findings } = report;
  const partial = rows.some((row) => !row.total) ? yellow(', not counting what is unknown') : '';
  const blocks = [
    [
      bold(reportHeading(report)),
      `${bold(formatTotals(totals))} in ${count(rows.length, 'row')}${partial}`,
    ],
    rows.length > 0 ? table(tables.summary) : [],
    teams.some(({ shared }) => !shared.eq(0))
      ? [bold('Teams, with shared cost'), ...table(tables.teams)]
      : [],
    [
      bold('Tie-out'),
      ...reconciliation.flatMap((entry) => item(marks[entry.state], tieOutSentence(entry))),
    ],
    findings.length > 0
      ? [
          bold('Findings'),
          ...findings
            .slice(0, MOST_FINDINGS)
            .flatMap(({ severity, message }) => item(marks[severity], message)),
          ...more(findings.length - MOST_FINDINGS),
        ]
      : [],
    results,
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `\n${lines.join('\n')}`)
    .join('\n');
}

export function paidRequestsLine(requests: number): string {
  const price = formatMoney({ amount: REQUEST_PRICE.times(requests), currency: 'USD' });
  return `Made ${count(requests, 'paid request')} to AWS Cost Explorer (${price}).`;
}

function withoutEmptyColumns(table: Table): Table {
  const filled = table.columns.map((_, index) =>
    table.rows.some((row) => row[index]?.kind !== 'empty'),
  );
  return {
    ...table,
    columns: table.columns.filter((_, index) => filled[index]),
    rows: table.rows.map((row) => row.filter((_, index) => filled[index])),
  };
}
