import { UNASSIGNED_TEAM } from '../../model/account.js';
import { named, type Named, sumsBy } from '../../model/leading.js';
import type { Money } from '../../model/money.js';
import type { Report } from '../../model/report.js';
import { isGross } from '../../model/statement.js';
import { plainText } from '../../model/table.js';
import { foldedBars } from '../charts/series.js';
import type { Content } from './markup.js';
import { monthsCard, monthsOf } from './months.js';
import { BAR_LINES, barFigure, card, columns, dataTable, type Tile } from './parts.js';

const MOST_BARS = 20;

export function hasTeams({ teams }: Report): boolean {
  return teams.some(({ team }) => team !== UNASSIGNED_TEAM);
}

/** One currency's spend by month and category, team, cloud and service. */
export async function breakdowns(report: Report, total: Money): Promise<Content> {
  const { currency } = total;
  const bars = async (title: string, basis: string, items: readonly Named[]): Promise<Tile[]> => {
    const shown = foldedBars(items, MOST_BARS);
    if (shown.length === 0) return [];
    const aside = [currency, basis].filter(Boolean).join(', ');
    const chart = await barFigure(shown, currency);
    return [{ card: card(title, aside, chart), lines: shown.length * BAR_LINES }];
  };
  const rows = report.rows.filter((row) => row.currency === currency);
  const teams = (hasTeams(report) ? report.teams : [])
    .filter((cost) => cost.currency === currency)
    .map(({ team, total: amount, shared }) => ({ name: team, amount, shared }));
  const clouds = sumsBy(
    rows.flatMap(({ provider, total: amount }) => (amount ? { provider, amount } : [])),
    (row) => row.provider,
  );
  const services = sumsBy(
    rows.flatMap((row) => row.lines).filter(({ charge }) => isGross(charge)),
    (line) => line.service || '(no service)',
  );
  const sharing = teams.some(({ shared }) => !shared.eq(0));
  const tiles = [
    ...(await bars('Teams', sharing ? 'with shared cost' : '', teams)),
    ...(teams.length > 0 ? [teamsTile(report, currency)] : []),
    ...(await bars('Clouds', '', named(clouds))),
    ...(await bars('Services', 'before credits and tax', named(services))),
  ];
  const months = await monthsCard(report, total);
  // A single month is a small chart, which goes with the other small ones.
  return monthsOf(report).length > 1 ? [months.card, columns(tiles)] : columns([months, ...tiles]);
}

/** The teams table, with its last column, the currency, moved to the heading. */
function teamsTile({ tables: { teams } }: Report, currency: string): Tile {
  const rows = teams.rows
    .filter((row) => row.slice(-1).map(plainText).join() === currency)
    .map((row) => row.slice(0, -1));
  const table = dataTable({ ...teams, columns: teams.columns.slice(0, -1), rows });
  return { card: card('Direct and shared cost', currency, table), lines: rows.length + 1 };
}
