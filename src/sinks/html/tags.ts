import { compareText } from '../../model/collections.js';
import { type Decimal, sumOf, ZERO } from '../../model/decimal.js';
import { largestFirst, named, type Named } from '../../model/leading.js';
import { formatMoney, roundMoney } from '../../model/money.js';
import type { SplitLine } from '../../model/report-detail.js';
import { isGross } from '../../model/statement.js';
import { count } from '../../model/wording.js';
import { foldedBars, OTHER } from '../charts/series.js';
import { markup } from './markup.js';
import {
  amountText,
  BAR_LINES,
  barFigure,
  card,
  dealtColumns,
  shareText,
  type Tile,
} from './parts.js';

const MOST_TAGS = 6;
const FEW_VALUES = 8;
const RANKED_VALUES = 10;
/** Shares of cost: on the tag at all; in its two largest values; in its ranked ones. */
const LEAST_COVERED = 0.05;
const DOMINANT = 0.9;
const LEAST_RANKED = 0.2;

interface Tag {
  readonly key: string;
  /** Largest first. */
  readonly values: readonly Named[];
  readonly covered: Decimal;
}

/** A sentence on the untagged share and a card for each tag worth showing; nothing without tags. */
export async function tagBreakdown(all: readonly SplitLine[], currency: string) {
  const gross = all.filter((line) => line.currency === currency && isGross(line.charge));
  const lines = gross.filter((line) => line.split);
  const whole = sumOf(lines);
  if (roundMoney(whole, currency).lte(0)) return [];
  const money = (amount: Decimal) => formatMoney({ amount, currency });
  const bare = sumOf(lines.filter(({ tags }) => ![...(tags?.values() ?? [])].some(Boolean)));
  const unseen = sumOf(gross).minus(whole);
  const lead =
    `Of ${money(whole)} in billing files before credits and tax, ${money(bare)} (${shareText(bare, whole)}) has no tag at all. ` +
    (unseen.eq(0) ? '' : `The tags of a further ${money(unseen)} are not known. `);

  const tiles: Tile[] = [];
  for (const tag of worthShowing(tagsOf(lines), whole))
    tiles.push(await tagTile(tag, whole, currency));
  return [{ lead, cards: dealtColumns(tiles) }];
}

function tagsOf(lines: readonly SplitLine[]): Tag[] {
  const keys = new Map<string, Map<string, Decimal>>();
  for (const { tags, amount } of lines) {
    for (const [key, value] of tags ?? []) {
      if (!value || amount.eq(0)) continue;
      const sums = keys.get(key) ?? new Map<string, Decimal>();
      keys.set(key, sums.set(value, (sums.get(value) ?? ZERO).plus(amount)));
    }
  }
  return [...keys].map(([key, sums]) => {
    const values = largestFirst(named(sums));
    return { key, values, covered: sumOf(values) };
  });
}

/**
 * By the cost that a tag's largest values account for. That favours wide cover, and passes over
 * a tag that is an id, with a value for each resource.
 */
function worthShowing(tags: readonly Tag[], whole: Decimal): Tag[] {
  return tags
    .map((tag) => ({ ...tag, ranked: sumOf(tag.values.slice(0, RANKED_VALUES)) }))
    .filter(
      ({ covered, ranked }) =>
        covered.gte(whole.times(LEAST_COVERED)) && ranked.gte(covered.times(LEAST_RANKED)),
    )
    .sort((a, b) => b.ranked.cmp(a.ranked) || compareText(a.key, b.key))
    .slice(0, MOST_TAGS);
}

async function tagTile({ key, values, covered }: Tag, whole: Decimal, currency: string) {
  const untagged = { name: 'Untagged', amount: whole.minus(covered), muted: true };
  const aside = `${count(values.length, 'value')}, ${shareText(untagged.amount, whole)} untagged`;
  const dominant = [1, 2].find((length) =>
    sumOf(values.slice(0, length)).gte(covered.times(DOMINANT)),
  );
  if (!dominant && values.length <= FEW_VALUES) {
    const bars = [...foldedBars(values, FEW_VALUES), untagged];
    const chart = await barFigure(bars, currency);
    return { card: card(key, aside, chart, 'tag bars'), lines: bars.length * BAR_LINES };
  }

  const leaders = values.slice(0, dominant ?? RANKED_VALUES);
  const rest = values.slice(leaders.length);
  const [only, second] = rest;
  const other = second ? { name: `${OTHER} (${String(rest.length)})`, amount: sumOf(rest) } : only;
  const entries = [...leaders, ...(other ? [other] : []), untagged].map((own) => ({
    ...own,
    share: shareText(own.amount, whole),
  }));
  const figures = entries
    .slice(0, dominant ?? 0)
    .map(
      ({ name, amount, share }) =>
        markup`<div><h4>${name}</h4><p class="figure">${amountText(amount, currency)} <small>${currency}</small></p><p class="quiet">${share} of spend</p></div>`,
    );
  const rows = entries
    .slice(dominant ?? 0)
    .map(
      ({ name, amount, share }, index) =>
        markup`<tr>${!dominant && markup`<td class="rank quiet">${index < leaders.length && index + 1}</td>`}<th scope="row">${name}</th><td class="num"><b>${amountText(amount, currency)}</b></td><td class="num share quiet">${share}</td></tr>`,
    );
  const body = markup`${dominant && markup`<div class="leaders">${figures}</div>`}<table class="ranking"><tbody>${rows}</tbody></table>`;
  return {
    card: card(key, aside, body, dominant ? 'tag headlines' : 'tag ranked'),
    lines: rows.length + (dominant ? 3 : 0),
  };
}
