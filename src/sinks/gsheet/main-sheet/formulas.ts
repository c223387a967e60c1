import { columnLetters } from '../../../model/table.js';
import { cellName } from '../grid.js';
import { COLUMNS } from '../layout.js';
import { COLUMN, type CurrencyBlock, type MainSheetPlan, ROW, type TeamBlock } from './plan.js';

const NO_DATA = 'no data';
export const ALARMS = ['unknown', 'incomplete', 'other currency', 'other layout'] as const;
const [UNKNOWN, INCOMPLETE, OTHER_CURRENCY, OTHER_LAYOUT] = ALARMS;

/** How many of the headings TOTAL and Currency a tab has tells its layout. */
const HEADINGS_FOUND = { canonical: 2, 'costpuller-cloudability': 1, 'costpuller-aws': 0 } as const;

/**
 * The formulas of the first month's column, to be repeated across and down. Arguments are parted
 * by `;`, which every locale accepts. Ids are compared with `=`: SUMIF would take them for numbers.
 */
export function formulasOf({ layout, months, blocks }: MainSheetPlan) {
  const columns = COLUMNS[layout];
  const here = (row: number) => cellName(row, COLUMN.months);
  const above = (row: number) => `${columnLetters(COLUMN.months)}$${String(row + 1)}`;
  const beside = (row: number, column: number) => `$${cellName(row, column)}`;

  const tab = months.some((month) => month.tab.includes("'"))
    ? `SUBSTITUTE(${above(ROW.tabName)};"'";"''")`
    : above(ROW.tabName);
  const raw = (range: string) => `INDIRECT("'"&${tab}&"'!${range}")`;
  const rawColumns = (first: number, last = first) =>
    raw(`${columnLetters(first)}:${columnLetters(last)}`);
  // A user's own categories move the columns that follow them.
  const headed = (name: string) => `OFFSET(${rawColumns(0)};0;MATCH("${name}";${raw('1:1')};0)-1)`;

  const [firstAmount, lastAmount] = columns.amounts;
  const known = `ISNUMBER(${rawColumns(firstAmount)})`;
  const unknown = `ISBLANK(${rawColumns(firstAmount)})`;
  const inCurrency = ({ totalRow }: CurrencyBlock) =>
    layout === 'canonical'
      ? [`(${headed('Currency')}=$${columnLetters(COLUMN.currency)}$${String(totalRow + 1)})`]
      : [];
  const any = (...tests: string[]) => `SUMPRODUCT(${tests.join('*')})>0`;
  // A header is text, which SUMPRODUCT skips only in an argument of its own.
  const sumWhere = (...tests: string[]) =>
    `SUMPRODUCT(${['1', ...tests].join('*')}${columns.headerRows > 0 ? ';' : '*'}${rawColumns(firstAmount, lastAmount)})`;
  const ifThere = (formula: string) =>
    `=IF(OR(${above(ROW.status)}="${NO_DATA}";${above(ROW.status)}="${OTHER_LAYOUT}");"";${formula})`;
  const sumIfAny = (range: string) => `=IF(COUNT(${range})=0;"";SUM(${range}))`;

  return {
    status(): string {
      const shown = blocks.flatMap(inCurrency).join('+');
      const settled =
        layout === 'canonical'
          ? `IF(${any(known, `(${rawColumns(firstAmount)}<>0)`, `(${shown}=0)`)};"${OTHER_CURRENCY}";IF(COUNTIF(${headed('Status')};"provisional")>0;"provisional";"settled"))`
          : '""';
      const gaps = any(`(${rawColumns(columns.provider)}<>"")`, unknown);
      const headings = ['TOTAL', 'Currency'].map((name) => `COUNTIF(${raw('1:1')};"${name}")`);
      const misfit = `${headings.join('+')}<>${String(HEADINGS_FOUND[layout])}`;
      return `=IF(ISERROR(${raw('A1')});"${NO_DATA}";IF(${misfit};"${OTHER_LAYOUT}";IF(${gaps};"${INCOMPLETE}";${settled})))`;
    },
    yearStatus(): string {
      const statuses = `${here(ROW.status)}:${cellName(ROW.status, COLUMN.total - 1)}`;
      const counts = [INCOMPLETE, OTHER_CURRENCY, OTHER_LAYOUT].map(
        (word) => `COUNTIF(${statuses};"${word}")`,
      );
      return `=IF(${counts.join('+')}>0;"${INCOMPLETE}";"")`;
    },
    account(row: number, block: CurrencyBlock): string {
      const same = [
        `(${rawColumns(columns.id)}=${beside(row, COLUMN.id)})`,
        `(${rawColumns(columns.provider)}=${beside(row, COLUMN.provider)})`,
      ];
      const counted = [...same, ...inCurrency(block)];
      return ifThere(
        `IF(${any(...counted, known)};${sumWhere(...counted)};IF(${any(...same, unknown)};"${UNKNOWN}";""))`,
      );
    },
    totalLabel: ({ totalRow }: CurrencyBlock) =>
      `="Total, "&${cellName(totalRow, COLUMN.currency)}`,
    team: ({ row, accounts }: TeamBlock) =>
      sumIfAny(`${here(row + 1)}:${here(row + accounts.length)}`),
    total: (block: CurrencyBlock) =>
      ifThere(
        `IF(${any('1', known, ...inCurrency(block))};${sumWhere(known, ...inCurrency(block))};"")`,
      ),
    other: ({ totalRow, teams }: CurrencyBlock) =>
      `=IF(${here(totalRow)}="";"";ROUND(${here(totalRow)}-SUM(${teams.map(({ row }) => here(row)).join(';')});6))`,
    year: (row: number) => sumIfAny(`${here(row)}:${cellName(row, COLUMN.total - 1)}`),
  };
}
