import { type Decimal, ZERO } from '../../model/decimal.js';
import type { AccountFacts } from './account-facts.js';
import { type Content, type Markup, markup } from './markup.js';
import { accountTitle, card, changeText, percentDelta } from './parts.js';

const MOST_MOVERS = 5;

/** The accounts that rose most and those that fell most, each with the service behind it. */
export function moverCards(accounts: readonly AccountFacts[], currency: string): Content[] {
  const compared = accounts.flatMap(({ change, ...facts }) =>
    change && facts.row.currency === currency ? { ...facts, change } : [],
  );
  if (compared.length === 0) return [];
  const list = (title: string, sign: number, none: string) => {
    const movers = compared
      .filter(({ change }) => change.cmp(0) === sign)
      .sort((a, b) => b.change.abs().cmp(a.change.abs()))
      .slice(0, MOST_MOVERS);
    const body =
      movers.length > 0
        ? markup`<ol class="movers">${movers.map((own) => mover(own, sign))}</ol>`
        : markup`<p class="quiet">${none}</p>`;
    return card(title, currency, body);
  };
  return [
    list('Largest rises', 1, 'No account rose.'),
    list('Largest falls', -1, 'No account fell.'),
  ];
}

function mover(facts: AccountFacts & { readonly change: Decimal }, sign: number): Markup {
  const { index, row, change, services } = facts;
  const [cause] = services.toSorted((a, b) => (b.change ?? ZERO).cmp(a.change ?? ZERO) * sign);
  return markup`<li>
    <span><a href="#account-${index}">${accountTitle(row)}</a> <span class="quiet">${row.team}</span></span>
    <b class="num">${changeText(change, row.currency)}</b>
    <small>${cause?.change && `${cause.name} ${changeText(cause.change, row.currency)}`}</small>
    <small class="num">${percentDelta(row.changePercent)}</small>
  </li>`;
}
