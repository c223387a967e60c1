import { minorPlaces } from '../../../model/money.js';
import { monthName } from '../../../model/month.js';
import { COLORS, digitsPattern } from '../../spreadsheet-style.js';
import type { Request } from '../api.js';
import {
  color,
  type Format,
  formatting,
  HEADER_FORMAT,
  sizing,
  TEXT_FORMAT,
  widening,
} from '../formats.js';
import { areaOf } from '../grid.js';
import type { Area } from '../replies.js';
import { CHART_HEIGHT, chartRequest } from './chart.js';
import { ALARMS, formulasOf } from './formulas.js';
import { COLUMN, type CurrencyBlock, type MainSheetPlan, MONTH_COUNT, ROW } from './plan.js';

const WIDTH = COLUMN.currency + 1;
const ALL = [0, WIDTH] as const;
const LABEL = [COLUMN.label, COLUMN.months] as const;
const MONTHS = [COLUMN.months, COLUMN.total] as const;
const YEAR = [COLUMN.total, COLUMN.provider] as const;
const FIGURES = [COLUMN.months, COLUMN.provider] as const;
const KEYS = [COLUMN.provider, WIDTH] as const;
const OTHER_ACCOUNTS = 'Other accounts';

const SMALL: Format = { textFormat: { fontSize: 8, foregroundColor: color(COLORS.muted) } };
const INDENT_PIXELS = 18;
const indented = (left: number): Format => ({ padding: { top: 2, right: 3, bottom: 2, left } });
const SUBTOTAL: Format = {
  ...indented(3),
  textFormat: { bold: true },
  backgroundColor: color(COLORS.band),
};

const line = (row: number, columns: readonly [number, number]) => areaOf([row, row + 1], columns);

/** One batch that adds the main sheet in front of the others. It touches no existing tab. */
export function mainSheetRequests(sheetId: number, plan: MainSheetPlan): Request[] {
  const { title, blocks } = plan;
  const rowCount = Math.max(ROW.first, ...blocks.map(({ otherRow }) => otherRow)) + 1;
  const gridProperties = {
    rowCount,
    columnCount: WIDTH,
    frozenRowCount: ROW.chart,
    frozenColumnCount: COLUMN.months,
    hideGridlines: true,
  };
  const labels = labelsOf(plan, rowCount);
  const rows = labels.map((texts) => ({
    values: texts.map((text) => (text ? { userEnteredValue: { stringValue: text } } : {})),
  }));
  return [
    { addSheet: { properties: { sheetId, title, index: 0, gridProperties } } },
    {
      updateCells: {
        start: { sheetId, rowIndex: 0, columnIndex: 0 },
        rows,
        fields: 'userEnteredValue',
      },
    },
    ...formulaAreas(plan).map(([area, formulaValue]) => ({
      repeatCell: {
        range: { sheetId, ...area },
        cell: { userEnteredValue: { formulaValue } },
        fields: 'userEnteredValue',
      },
    })),
    ...formatAreas(blocks, rowCount).map(([area, format]) => formatting(sheetId, area, format)),
    ...ALARMS.map((word) => alarmRule(sheetId, areaOf([ROW.status, rowCount], FIGURES), word)),
    ...widening(sheetId, widthsOf(labels)),
    sizing(sheetId, 'ROWS', ROW.chart, CHART_HEIGHT),
    ...blocks.slice(0, 1).map((block) => chartRequest(sheetId, block)),
  ];
}

function labelsOf({ months, blocks }: MainSheetPlan, rowCount: number): string[][] {
  const labels = Array.from({ length: rowCount }, (): string[] => []);
  const noFigures = Array<string>(MONTH_COUNT + 1).fill('');
  labels[ROW.title] = ['Cloud spend'];
  labels[ROW.tabName] = ['Raw tab', ...months.map(({ tab }) => tab)];
  labels[ROW.heading] = [
    'Team and account',
    ...months.map(({ month }) => `${monthName(month).slice(0, 3)} ${month.slice(0, 4)}`),
    ...['Total', 'Cloud', 'Account ID', 'Currency'],
  ];
  labels[ROW.status] = ['Status'];
  for (const { currency, totalRow, teams, otherRow } of blocks) {
    labels[totalRow] = ['', ...noFigures, '', '', currency];
    labels[otherRow] = [OTHER_ACCOUNTS];
    for (const { team, row, accounts } of teams) {
      labels[row] = [team];
      for (const [index, { provider, accountId, name }] of accounts.entries())
        labels[row + 1 + index] = [
          name ?? `${provider} ${accountId}`,
          ...noFigures,
          provider,
          accountId,
        ];
    }
  }
  return labels;
}

/** Sheets moves a repeated formula's relative references, as it does when one is dragged. */
function formulaAreas(plan: MainSheetPlan): (readonly [Area, string])[] {
  const formulas = formulasOf(plan);
  return [
    [line(ROW.status, MONTHS), formulas.status()],
    [line(ROW.status, YEAR), formulas.yearStatus()],
    ...plan.blocks.flatMap((block): (readonly [Area, string])[] => [
      [line(block.totalRow, LABEL), formulas.totalLabel(block)],
      [line(block.totalRow, MONTHS), formulas.total(block)],
      ...block.teams.flatMap((team): (readonly [Area, string])[] => [
        [line(team.row, MONTHS), formulas.team(team)],
        [
          areaOf([team.row + 1, team.row + 1 + team.accounts.length], MONTHS),
          formulas.account(team.row + 1, block),
        ],
      ]),
      [line(block.otherRow, MONTHS), formulas.other(block)],
      [areaOf([block.totalRow, block.otherRow + 1], YEAR), formulas.year(block.totalRow)],
    ]),
  ];
}

function formatAreas(
  blocks: readonly CurrencyBlock[],
  rowCount: number,
): (readonly [Area, Format])[] {
  return [
    [areaOf([0, rowCount], KEYS), { ...TEXT_FORMAT, horizontalAlignment: 'CENTER' }],
    [areaOf([ROW.tabName, rowCount], FIGURES), { horizontalAlignment: 'RIGHT' }],
    [
      line(ROW.title, ALL),
      { textFormat: { bold: true, fontSize: 16, foregroundColor: color(COLORS.header) } },
    ],
    // As text, a name such as 09/2024 stays a name when someone retypes it.
    [line(ROW.tabName, ALL), { ...SMALL, ...TEXT_FORMAT }],
    [line(ROW.heading, ALL), HEADER_FORMAT],
    [line(ROW.status, ALL), SMALL],
    ...blocks.flatMap(({ currency, totalRow, teams, otherRow }): (readonly [Area, Format])[] => [
      [
        areaOf([totalRow, otherRow + 1], FIGURES),
        { numberFormat: { type: 'NUMBER', pattern: digitsPattern(minorPlaces(currency)) } },
      ],
      [areaOf([totalRow + 1, otherRow], LABEL), indented(INDENT_PIXELS)],
      [line(totalRow, ALL), HEADER_FORMAT],
      ...[...teams.map(({ row }) => row), otherRow].map(
        (row) => [line(row, ALL), SUBTOTAL] as const,
      ),
    ]),
  ];
}

function alarmRule(sheetId: number, area: Area, word: string): Request {
  const booleanRule = {
    condition: { type: 'TEXT_EQ', values: [{ userEnteredValue: word }] },
    format: { backgroundColor: color(COLORS.failed), textFormat: { bold: true } },
  };
  return {
    addConditionalFormatRule: { index: 0, rule: { ranges: [{ sheetId, ...area }], booleanRule } },
  };
}

function widthsOf(labels: readonly (readonly string[])[]): number[] {
  return Array.from({ length: WIDTH }, (_, column) => {
    const widest = labels.reduce((most, texts) => Math.max(most, texts[column]?.length ?? 0), 0);
    // Over the figures, the longest text is a tab's name in small type.
    const isFigure = column >= COLUMN.months && column <= COLUMN.total;
    return Math.min(Math.max(isFigure ? widest * 0.85 : widest + 5, 14), 44);
  });
}
