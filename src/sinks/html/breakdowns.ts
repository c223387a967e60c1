import { UNASSIGNED_TEAM } from '../../model/account.js';
import { named, type Named, sumsBy } from '../../model/leading.js';
import type { Report } from '../../model/report.js';
import { isGross } from '../../model/statement.js';
import { foldedBars } from '../charts/series.js';
import type { Content } from './markup.js';
import { barFigure, card, dataTable } from './parts.js';

const MOST_BARS = 10;

async function barCard(title: string, basis: string, items: readonly Named[], currency: string) {
  const bars = foldedBars(items, MOST_BARS);
  const aside = [currency, basis].filter(Boolean).join(', ');
  return bars.length > 0 && card(title, aside, await barFigure(bars, currency));
}

function hasTeams({ teams }: Report): boolean {
  return teams.some(({ team }) => team !== UNASSIGNED_TEAM);
}

export async function teamsCard(report: Report, currency: string): Promise<Content> {
  const teams = report.teams.filter((cost) => cost.currency === currency);
  const basis = teams.some(({ shared }) => !shared.eq(0)) ? 'with shared cost' : '';
  const items = teams.map(({ team, total }) => ({ name: team, amount: total }));
  return hasTeams(report) && (await barCard('Teams', basis, items, currency));
}

export function teamsTable(report: Report): Content {
  return (
    hasTeams(report) &&
    card('Teams, direct and shared cost', '', dataTable(report.tables.teams), 'full')
  );
}

export function cloudsCard({ rows }: Report, currency: string): Promise<Content> {
  const totals = rows.flatMap(({ provider, total, currency: own }) =>
    total && own === currency ? { provider, amount: total } : [],
  );
  return barCard('Clouds', '', named(sumsBy(totals, (row) => row.provider)), currency);
}

export function servicesCard({ rows }: Report, currency: string): Promise<Content> {
  const lines = rows
    .flatMap((row) => row.lines)
    .filter((line) => line.currency === currency && isGross(line.charge));
  const services = named(sumsBy(lines, (line) => line.service || '(no service)'));
  return barCard('Services', 'before credits and tax', services, currency);
}
