import { compareText, unique } from '../../model/collections.js';
import { type Decimal, plain, ZERO } from '../../model/decimal.js';
import { minorPlaces } from '../../model/money.js';
import { addMonths, monthName } from '../../model/month.js';
import type { AccountRow, Flag, Report } from '../../model/report.js';
import { count, oneLine } from '../../model/wording.js';
import type { AccountFacts } from './account-facts.js';
import { hasTeams } from './breakdowns.js';
import { inlineJson, type Markup, markup } from './markup.js';
import { monthsOf } from './months.js';
import { accountTitle, amountText, changeText, percentDelta, section, shareText } from './parts.js';

const SPARK = { months: 8, step: 8, height: 20 };
const FLAG_TONES: Readonly<Record<Flag, string>> = {
  high: 'warning',
  low: 'warning',
  missing: 'warning',
  new: 'note',
  failed: 'error',
};

interface Layout {
  readonly compared: boolean;
  readonly mixed: boolean;
  readonly teams: boolean;
  readonly totals: Report['totals'];
}

/** Every row is in the markup, so the table reads without scripts, as in a mail preview. */
export function accountsSection(report: Report, accounts: readonly AccountFacts[]): Markup {
  const rank = ({ currency }: AccountRow) =>
    report.totals.findIndex((total) => total.currency === currency);
  const dearestFirst = accounts.toSorted(
    ({ row: a }, { row: b }) =>
      rank(a) - rank(b) || (b.exactTotal ?? ZERO).cmp(a.exactTotal ?? ZERO),
  );
  const compared = accounts.some(({ row }) => row.previous);
  const mixed = report.totals.length > 1;
  const layout = { compared, mixed, teams: hasTeams(report), totals: report.totals };
  const unit = mixed ? '' : (report.totals[0]?.currency ?? '');
  const heading = (key: string, title: string, kind = '') =>
    markup`<th scope="col" class="${kind}" ${key === 'total' && markup`aria-sort="descending"`}><button type="button" data-sort="${key}">${title}</button></th>`;
  const choice = (id: 'team' | 'provider', title: string) => {
    const values = unique(report.rows.map((row) => oneLine(row[id]))).sort(compareText);
    return (
      values.length > 1 &&
      markup`<select id="filter-${id}" aria-label="${title}"><option value="">${title}: all</option>${values.map((value) => markup`<option value="${value}">${value}</option>`)}</select>`
    );
  };

  return section(
    'accounts',
    'Accounts',
    markup`<span class="scripted">Open an account for its services and trend.</span>`,
    markup`<div class="card">
    <div class="filters scripted" role="search">
      <input id="filter-text" type="search" aria-label="Filter accounts" placeholder="Filter by name, id, team or cloud">
      ${choice('team', 'Team')}${choice('provider', 'Cloud')}
      ${accounts.some(({ row }) => row.flag) && markup`<label><input id="filter-flagged" type="checkbox"> Flagged only</label>`}
    </div>
    <table class="accounts"><thead><tr>
      ${heading('name', 'Account')}${layout.teams && heading('team', 'Team', 'roomy')}${heading('provider', 'Cloud', 'roomy')}
      ${compared && markup`<th scope="col" class="spacious">Trend</th>${heading('previous', monthName(addMonths(report.month, -1)), 'num spacious')}`}
      ${heading('total', `Total ${unit}`.trim(), 'num')}
      ${compared ? heading('change', 'Change', 'num') : markup`<th scope="col" class="num">Share</th>`}
    </tr></thead>
    <tbody id="account-rows">${dearestFirst.map((facts) => accountRow(facts, layout))}</tbody></table>
    <div class="below"><p id="account-count" role="status">${count(accounts.length, 'account')}</p>
    <button type="button" id="show-more" class="plain" hidden>Show more</button></div>
    </div>
    <script type="application/json" id="account-data">${inlineJson(scriptData(report, accounts))}</script>`,
  );
}

function accountRow(
  { index, row, change, trend }: AccountFacts,
  { compared, mixed, teams, totals }: Layout,
): Markup {
  const { accountId, team, provider, currency, total, previous, flag } = row;
  const title = accountTitle(row);
  const whole = totals.find((own) => own.currency === currency)?.amount;
  return markup`<tr id="account-${index}"><th scope="row"><button type="button" aria-expanded="false">${title}</button>${
    flag && markup` <span class="badge ${FLAG_TONES[flag]}">${flag}</span>`
  }<small>${title !== accountId && accountId}</small></th>${teams && markup`<td class="roomy">${team}</td>`}<td class="roomy">${provider}</td>${
    compared &&
    markup`<td class="spacious">${sparkline(trend)}</td><td class="num spacious quiet">${previous && amountText(previous, currency)}</td>`
  }<td class="num"><b>${total ? amountText(total, currency) : 'unknown'}</b>${mixed && markup`<small>${currency}</small>`}</td>${
    compared
      ? markup`<td class="num">${change && changeText(change, currency)}<small>${percentDelta(row.changePercent)}</small></td>`
      : markup`<td class="num quiet">${total && whole && shareText(total, whole)}</td>`
  }</tr>\n`;
}

/** A column for each of the last months, from zero, so that a small wobble looks small. */
function sparkline(trend: AccountFacts['trend']): Markup {
  const values = trend.slice(-SPARK.months).map((amount) => amount?.toNumber() ?? 0);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const y = (value: number) => (SPARK.height * (1 - (value - low) / (high - low || 1))).toFixed(1);
  const path = values.map(
    (value, index) => `M${String((index + 0.5) * SPARK.step)} ${y(0)}V${y(value)}`,
  );
  return markup`<svg class="spark" aria-hidden="true"><path d="${path.join('')}"/></svg>`;
}

/** What the page's script sorts, filters and draws from. Amounts are text, rounded as in the sheet. */
function scriptData(report: Report, accounts: readonly AccountFacts[]) {
  const serviceNames = unique(accounts.flatMap(({ services }) => services.map(({ name }) => name)));
  const numbers = new Map(serviceNames.map((name, index) => [name, index]));
  return {
    currencies: report.totals.map(({ currency }) => currency),
    months: monthsOf(report).map(
      ({ month }) => `${monthName(month).slice(0, 3)} ${month.slice(0, 4)}`,
    ),
    services: serviceNames.map(oneLine),
    accounts: accounts.map(({ row, change, services, trend }) => {
      const text = (amount: Decimal | undefined) =>
        amount && plain(amount, minorPlaces(row.currency));
      return {
        name: oneLine(accountTitle(row)),
        id: row.accountId,
        team: oneLine(row.team),
        provider: oneLine(row.provider),
        currency: row.currency,
        flag: row.flag,
        note: row.note && oneLine(row.note),
        total: text(row.total),
        previous: text(row.previous),
        change: text(change),
        trend: trend.map(text),
        services: services.map((own) => [
          numbers.get(own.name),
          text(own.amount),
          text(own.change),
        ]),
      };
    }),
  };
}
