import type { TopLevelSpec } from 'vega-lite';
import { type Decimal, percentOf, plain, sumOf } from '../../model/decimal.js';
import type { Named } from '../../model/leading.js';
import { formatAmount, minorPlaces, roundMoney } from '../../model/money.js';
import type { AccountRow } from '../../model/report.js';
import { displayText, type Table } from '../../model/table.js';
import { drawSvg } from '../charts/draw.js';
import { rankedChart } from '../charts/ranked.js';
import { embedded } from '../charts/stacked.js';
import { type Content, Markup, markup } from './markup.js';

const BARS_WIDTH = { wide: 490, narrow: 316 };

export function amountText(amount: Decimal, currency: string): string {
  return formatAmount(amount, minorPlaces(currency));
}

export function changeText(change: Decimal, currency: string): string {
  return (roundMoney(change, currency).gt(0) ? '+' : '') + amountText(change, currency);
}

export function shareText(part: Decimal, whole: Decimal): string {
  const share = percentOf(part, whole);
  return share ? `${plain(share, 1)}%` : '';
}

export function accountTitle({ accountName, accountId }: AccountRow): string {
  return accountName ?? accountId;
}

/** A rise or a fall, told by an arrow as well as a colour. */
export function delta(change: Decimal, text: string): Markup {
  if (change.eq(0)) return markup`<span class="delta">${text}</span>`;
  return markup`<span class="delta ${change.gt(0) ? 'up' : 'down'}">${text}</span>`;
}

export function percentDelta(percent: Decimal | undefined): Content {
  return percent && delta(percent, `${percent.gt(0) ? '+' : ''}${formatAmount(percent, 1)}%`);
}

export function section(id: string, title: string, lead: Content, body: Content): Markup {
  return markup`<section id="${id}"><header><h2>${title}</h2><p>${lead}</p></header>${body}</section>`;
}

export function card(title: string, aside: Content, body: Content, kind = ''): Markup {
  return markup`<div class="card ${kind}"><header><h3>${title}</h3><p>${aside}</p></header>${body}</div>`;
}

/** A card, and about how many lines of text it is tall. */
export interface Tile {
  readonly card: Markup;
  readonly lines: number;
}

/** A bar takes a line for its name and most of one for itself. */
export const BAR_LINES = 1.25;
const HEADING_LINES = 3;

function heightOf(tiles: readonly Tile[]): number {
  return tiles.reduce((height, { lines }) => height + lines + HEADING_LINES, 0);
}

function column(tiles: readonly Tile[]): Markup {
  return markup`<div class="column">${tiles.map((tile) => tile.card)}</div>`;
}

/** Two columns in reading order, cut where they come out most nearly level. */
export function columns(tiles: readonly Tile[]): Markup[] {
  const cuts = tiles.map((_, index) => [tiles.slice(0, index + 1), tiles.slice(index + 1)]);
  const tallest = (cut: readonly Tile[][]) => Math.max(...cut.map(heightOf));
  const [level = []] = cuts.sort((a, b) => tallest(a) - tallest(b));
  return level.map(column);
}

/** Two columns, with each tile going to the shorter, so that the first tiles are the highest. */
export function dealtColumns(tiles: readonly Tile[]): Markup[] {
  const [left, right]: [Tile[], Tile[]] = [[], []];
  for (const tile of tiles) (heightOf(left) <= heightOf(right) ? left : right).push(tile);
  return [left, right].map(column);
}

/** One of the report's tables. On a phone it scrolls sideways, by keyboard too. */
export function dataTable({ title, columns, rows }: Table): Markup {
  const kinds = columns.map(({ kind }) => (kind === 'text' || kind === 'date' ? 'text' : 'num'));
  const head = columns.map(
    ({ name }, index) => markup`<th scope="col" class="${kinds[index]}">${name}</th>`,
  );
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, index) => markup`<td class="${kinds[index]}" data-name="${columns[index]?.name}">${displayText(cell)}</td>`)}</tr>`,
  );
  return markup`<div class="scroll" role="group" aria-label="${title}" tabindex="0">
    <table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** A chart drawn at two widths, of which the style shows one, so that its text never gets tiny. */
export async function figure(
  description: string,
  specFor: (size: 'wide' | 'narrow') => TopLevelSpec,
): Promise<Markup> {
  const drawn = async (size: 'wide' | 'narrow') =>
    markup`<div class="${size}">${new Markup(await drawSvg(embedded(specFor(size))))}</div>`;
  return markup`<div class="chart" role="img" aria-label="${description}">${await drawn('wide')}${await drawn('narrow')}</div>`;
}

export function barFigure(
  items: readonly (Named & { readonly muted?: boolean })[],
  currency: string,
): Promise<Markup> {
  const whole = sumOf(items);
  const bars = items.map(({ name, amount, muted }) => ({
    name,
    muted,
    value: amount.toNumber(),
    amount: amountText(amount, currency),
    share: shareText(amount, whole),
  }));
  const description = bars.map(({ name, amount }) => `${name}: ${amount} ${currency}`).join('; ');
  return figure(description, (size) => rankedChart(bars, BARS_WIDTH[size]));
}
