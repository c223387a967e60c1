import { unique } from '../../model/collections.js';
import { percentOf, sum } from '../../model/decimal.js';
import type { Finding } from '../../model/finding.js';
import { formatMoney, type Money } from '../../model/money.js';
import { addMonths, monthName } from '../../model/month.js';
import type { Report, TieOut } from '../../model/report.js';
import { count, listed } from '../../model/wording.js';
import { tieOutSentence } from '../phrases.js';
import { type Markup, markup } from './markup.js';
import { amountText, changeText, percentDelta, section } from './parts.js';

const FIRST_FINDINGS = 5;
const SEVERITY_NAMES = { error: 'Error', warning: 'Warning', note: 'Note' } as const;

/** From the worst: the page's state is that of its worst source. */
const TIE_OUTS: readonly (readonly [TieOut, string, 'error' | 'note' | 'good'])[] = [
  ['failed', 'A source failed', 'error'],
  ['not tied', 'Does not tie out', 'error'],
  ['no total of its own', 'No total to check', 'note'],
  ['partly checked', 'Ties out in part', 'note'],
  ['tied', 'Ties out', 'good'],
];

export function headline(report: Report): Markup {
  const { totals, rows } = report;
  const unknown = rows.filter((row) => !row.total).length;
  const running = report.findings.some(({ code }) => code === 'month-running');
  const clouds = unique(rows.map((row) => row.provider));
  return markup`<div class="headline">
    <div class="card" id="total"><h2>Total</h2>
      ${totals.map(({ amount, currency }) => markup`<p class="figure">${amountText(amount, currency)} <small>${currency}</small></p>`)}
      ${totals.length === 0 && markup`<p class="figure quiet">Nothing billed</p>`}
      <p>${count(rows.length, 'account')}${clouds.length > 0 && ` on ${listed(clouds, 4)}`}.
      ${totals.length > 1 && 'Currencies are kept apart.'}
      ${unknown > 0 && markup`<strong class="error">Not counting ${count(unknown, 'row')} whose cost is unknown.</strong>`}</p>
    </div>
    <div class="card" id="change"><h2>Change on ${monthName(addMonths(report.month, -1))}</h2>
      ${totals.map((total) => change(report, total))}
      ${running && markup`<p><strong class="warning">${monthName(report.month)} had not ended: this sets a part against a whole month.</strong></p>`}
    </div>
    ${tieOut(report)}
  </div>`;
}

/** Over the accounts that are known in both months, so that a gap is never shown as a change. */
function change({ rows }: Report, { currency }: Money): Markup {
  const own = rows.filter((row) => row.currency === currency);
  const pairs = own.flatMap(({ total, previous }) =>
    total && previous ? { total, previous } : [],
  );
  if (pairs.length === 0) {
    return markup`<p class="figure quiet">No comparison</p><p>There is no ${currency} figure for that month.</p>`;
  }
  const before = sum(pairs.map(({ previous }) => previous));
  const difference = sum(pairs.map(({ total }) => total)).minus(before);
  const whole = own.every(({ total, previous }) => total && (previous ?? total.eq(0)));
  return markup`<p class="figure">${changeText(difference, currency)} <small>${currency}</small></p>
    <p>${percentDelta(percentOf(difference, before))} from ${formatMoney({ amount: before, currency })}${
      !whole &&
      `, for the ${String(pairs.length)} of ${count(own.length, 'account')} known in both months`
    }.</p>`;
}

function tieOut({ reconciliation }: Report): Markup {
  const states = new Set(reconciliation.map(({ state }) => state));
  if (states.has('tied') || states.has('partly checked')) {
    if (states.delete('no total of its own')) states.add('partly checked');
  }
  const [, title = 'No total to check', tone = 'note'] =
    TIE_OUTS.find(([state]) => states.has(state)) ?? [];
  return markup`<div class="card" id="tie-out"><h2>Tie-out</h2>
    <p class="figure state ${tone}">${title}</p>
    ${reconciliation.map((entry) => markup`<p>${tieOutSentence(entry)}.</p>`)}
  </div>`;
}

export function findings({ findings: all }: Report): Markup {
  const item = ({ severity, message }: Finding) =>
    markup`<li><span class="badge ${severity}">${SEVERITY_NAMES[severity]}</span><span>${message}</span></li>`;
  const tally = Object.keys(SEVERITY_NAMES).flatMap((name) => {
    const { length } = all.filter(({ severity }) => severity === name);
    return length > 0 ? count(length, name) : [];
  });
  const later = all.slice(FIRST_FINDINGS);
  return section(
    'findings',
    'Findings',
    all.length > 0 ? `${listed(tally)}.` : 'None this month.',
    all.length > 0 &&
      markup`<div class="card findings"><ul>${all.slice(0, FIRST_FINDINGS).map(item)}</ul>
      ${later.length > 0 && markup`<details><summary>${later.length} more</summary><ul>${later.map(item)}</ul></details>`}</div>`,
  );
}
