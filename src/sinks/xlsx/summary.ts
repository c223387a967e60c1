import { decimal } from '../../model/decimal.js';
import type { Report } from '../../model/report.js';
import {
  type Cell,
  columnLetters,
  EMPTY,
  moneyCell,
  type Table,
  textCell as plainCell,
} from '../../model/table.js';
import { count, listed } from '../../model/wording.js';
import { SEVERITIES } from '../../model/finding.js';
import { reportHeading, tieOutSentence } from '../phrases.js';
import { COLORS, columnIndex, columnWidths } from '../spreadsheet-style.js';
import { bodyCell, headerCell, type Sheet, type SheetCell, textCell, wrapped } from './sheet.js';

export const ACCOUNTS_SHEET = 'Accounts';

const FIRST_ROW = 5;
const LEAST_WIDTH = 14;

/** The first page: spend by team and cloud, as formulas over the accounts, then the tie-out. */
export function summarySheet(report: Report): Sheet {
  const { summary } = report.tables;
  const totals = totalRows(report);
  const widths = columnWidths({ ...summary, rows: [...summary.rows, ...totals] }).map((width) =>
    Math.max(width + 2, LEAST_WIDTH),
  );
  const sentence = (text: string, style: SheetCell = {}): SheetCell[] => [
    {
      ...textCell(text),
      columnSpan: widths.length,
      alignVertical: 'center',
      ...wrapped(
        text,
        widths.reduce((all, width) => all + width),
      ),
      ...style,
    },
  ];
  const heading = (text: string) =>
    sentence(text, { fontWeight: 'bold', textColor: COLORS.header });
  const unknown = report.rows.filter((row) => !row.total).length;

  const rows = [
    sentence('Cloud spend', {
      fontSize: 18,
      fontWeight: 'bold',
      textColor: COLORS.header,
      height: 28,
    }),
    sentence(reportHeading(report), { textColor: COLORS.muted }),
    [],
    summary.columns.map(headerCell),
    ...withTotalFormulas(report, totals),
    ...(unknown > 0
      ? [
          sentence(`The totals leave out ${count(unknown, 'row')} whose amount is unknown.`, {
            backgroundColor: COLORS.failed,
          }),
        ]
      : []),
    [],
    heading('Tie-out'),
    ...report.reconciliation.map((entry) =>
      sentence(
        `${tieOutSentence(entry)}.`,
        ['failed', 'not tied'].includes(entry.state) ? { backgroundColor: COLORS.failed } : {},
      ),
    ),
    [],
    heading('Findings'),
    sentence(findingsSentence(report)),
  ];
  return { name: 'Summary', rows, widths, isTable: false };
}

function totalRows({ totals, rows, tables }: Report): Cell[][] {
  return totals.map(({ amount, currency }) => {
    const accounts = decimal(rows.filter((row) => row.currency === currency).length);
    const cells: Readonly<Record<string, Cell>> = {
      Team: plainCell('Total'),
      Accounts: { kind: 'number', value: accounts, places: 0 },
      Total: moneyCell(amount, currency),
      Currency: plainCell(currency),
    };
    return tables.summary.columns.map(({ name }) => cells[name] ?? EMPTY);
  });
}

/** EXACT, because SUMIF ignores case and reads `*` in a team's name as a wildcard. */
function withTotalFormulas(
  { tables: { summary, accounts } }: Report,
  totals: readonly Cell[][],
): SheetCell[][] {
  const letter = (table: Table, name: string) => columnLetters(columnIndex(table, name));
  const source = (name: string) => {
    const column = letter(accounts, name);
    return `${ACCOUNTS_SHEET}!$${column}$2:$${column}$${String(accounts.rows.length + 1)}`;
  };
  const draw = (cells: readonly Cell[], index: number, keys: readonly string[]) => {
    const tests = keys.map(
      (key) => `EXACT(${source(key)},$${letter(summary, key)}${String(FIRST_ROW + index)})`,
    );
    const formula = `SUMPRODUCT(1*${tests.join('*')},${source('TOTAL')})`;
    return cells.map((cell, at) =>
      bodyCell(cell, at === columnIndex(summary, 'Total') ? formula : undefined),
    );
  };
  return [
    ...summary.rows.map((cells, index) =>
      draw(cells, index, ['Team', 'Cloud Provider', 'Currency']),
    ),
    ...totals.map((cells, index) =>
      draw(cells, summary.rows.length + index, ['Currency']).map((cell): SheetCell => ({
        ...cell,
        fontWeight: 'bold',
        backgroundColor: COLORS.band,
      })),
    ),
  ];
}

function findingsSentence({ findings }: Report): string {
  const counts = SEVERITIES.flatMap((severity) => {
    const found = findings.filter((finding) => finding.severity === severity).length;
    return found > 0 ? [count(found, severity)] : [];
  });
  return counts.length > 0 ? `${listed(counts)}: see the Findings sheet.` : 'None.';
}
