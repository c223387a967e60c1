import type { Request } from '../api.js';
import { areaOf } from '../grid.js';
import { COLUMN, type CurrencyBlock, ROW } from './plan.js';

export const CHART_HEIGHT = 300;
const CHART_WIDTH = 1000;
const MOST_TEAMS = 12;

/** The months as columns, stacked by team; with more teams than colours, the total alone. */
export function chartRequest(sheetId: number, block: CurrencyBlock): Request {
  const { teams, otherRow, totalRow } = block;
  const byTeam = teams.length <= MOST_TEAMS;
  // The first cell of a row names its series.
  const source = (row: number) => ({
    sourceRange: {
      sources: [{ sheetId, ...areaOf([row, row + 1], [COLUMN.label, COLUMN.total]) }],
    },
  });
  const rows = byTeam ? [...teams.map(({ row }) => row), otherRow] : [totalRow];
  return {
    addChart: {
      chart: {
        spec: {
          title: byTeam ? 'Spend by team' : 'Spend by month',
          basicChart: {
            chartType: 'COLUMN',
            stackedType: 'STACKED',
            legendPosition: byTeam ? 'RIGHT_LEGEND' : 'NO_LEGEND',
            headerCount: 1,
            domains: [{ domain: source(ROW.heading) }],
            series: rows.map((row) => ({ series: source(row), targetAxis: 'LEFT_AXIS' })),
          },
        },
        position: {
          overlayPosition: {
            anchorCell: { sheetId, rowIndex: ROW.chart, columnIndex: COLUMN.months },
            offsetYPixels: 10,
            widthPixels: CHART_WIDTH,
            heightPixels: CHART_HEIGHT - 20,
          },
        },
      },
    },
  };
}
