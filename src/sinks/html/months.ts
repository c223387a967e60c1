import { sum, ZERO } from '../../model/decimal.js';
import type { Money } from '../../model/money.js';
import { type Month, monthName, monthRange, monthTitle } from '../../model/month.js';
import type { AccountRow, Report } from '../../model/report.js';
import { EMPTY, moneyCell, tableOf, textField } from '../../model/table.js';
import { listed } from '../../model/wording.js';
import { foldedSeries, OTHER, type Series } from '../charts/series.js';
import { stackedChart } from '../charts/stacked.js';
import { type Markup, markup } from './markup.js';
import {
  amountText,
  BAR_LINES,
  barFigure,
  card,
  dataTable,
  figure,
  shareText,
  type Tile,
} from './parts.js';

const SIZES = { wide: { width: 620, height: 310 }, narrow: { width: 280, height: 250 } };

/** Each month from the first that is known to the report's own. A gap has no rows. */
export function monthsOf(report: Report): { month: Month; rows: readonly AccountRow[] }[] {
  const known = [...report.earlier.filter(({ rows }) => rows.length > 0), report];
  return monthRange((known[0] ?? report).month, report.month).map((month) => ({
    month,
    rows: known.find((one) => one.month === month)?.rows ?? [],
  }));
}

export async function monthsCard(report: Report, { currency, amount }: Money): Promise<Tile> {
  const converts = report.rates.length > 0;
  const spending = report.rows.filter((row) => row.currency === currency && row.lines.length > 0);
  const months = monthsOf(report).map(({ month, rows: all }) => {
    const rows = all.filter((row) => row.currency === currency);
    const lacking = new Set([
      ...spending
        .filter(({ provider }) => !rows.some((row) => row.provider === provider))
        .map(({ provider }) => provider),
      ...all.flatMap((row) => (converts && row.currency !== currency ? row.currency : [])),
      ...all.flatMap((row) => (row.total ? [] : row.provider)),
    ]);
    return { month, rows, lacking: rows.length > 0 ? [...lacking] : [] };
  });
  const series = foldedSeries(
    report.categories.map((name) => ({
      name,
      amounts: months.map(({ rows }) => sum(rows.map((row) => row.byCategory?.get(name) ?? ZERO))),
    })),
  );
  const folded = series.flatMap((own) => own.folded).filter((name) => name !== OTHER);
  const caption = folded.length > 0 && `${OTHER} includes: ${folded.join(', ')}. `;
  const lines = series.length * BAR_LINES + 1;
  if (series.length === 0)
    return { card: card('Categories', currency, markup`<p>Nothing was spent.</p>`), lines };
  if (months.length === 1) {
    const bars = series.map(({ name, amounts }) => ({
      name,
      amount: sum(amounts),
      muted: name === OTHER,
    }));
    const body = [await barFigure(bars, currency), markup`<p class="caption">${caption}</p>`];
    return { card: card('Categories', currency, body), lines };
  }

  const periods = months.map(({ month, rows, lacking }) => ({
    label: `${monthName(month).slice(0, 3)}${lacking.length > 0 ? '*' : ''}\n${month.slice(0, 4)}`,
    known: rows.length > 0,
  }));
  const chart = await figure(
    'Cost by month, stacked by category. The figures are in the table that follows.',
    (size) => stackedChart({ periods, series }, SIZES[size]),
  );
  const gaps = months.flatMap(({ month, lacking }) =>
    lacking.length > 0 ? `${monthTitle(month)} (${listed(lacking)})` : [],
  );
  const table = tableOf(
    'Months by category',
    [...months.entries()],
    [
      textField('Month', ([, { month }]) => month),
      ...[...series, { name: 'Total', amounts: months.map(({ rows }) => totalOf(rows)) }].map(
        ({ name, amounts }) => ({
          name,
          kind: 'money' as const,
          cell: ([index]: [number, unknown]) =>
            periods[index]?.known ? moneyCell(amounts[index], currency) : EMPTY,
        }),
      ),
    ],
  );
  const whole = card(
    'Months by category',
    currency,
    markup`<div class="with-legend">${chart}${legend(series, report.month, { currency, amount })}</div>
      <p class="caption">${caption}${gaps.length > 0 && `* Some spend is absent or unknown in ${listed(gaps)}.`}</p>
      <details><summary>The same as a table</summary>${dataTable(table)}</details>`,
    'full',
  );
  return { card: whole, lines };
}

function totalOf(rows: readonly AccountRow[]) {
  return sum(rows.flatMap((row) => row.total ?? []));
}

function legend(series: readonly Series[], month: Month, total: Money): Markup {
  const rows = series.map(({ key, name, fill, ink, amounts }) => {
    const amount = amounts.at(-1) ?? ZERO;
    return markup`<tr><th scope="row"><span class="key" style="background:${fill};color:${ink}">${key}</span>${name}</th>
      <td class="num">${amountText(amount, total.currency)}</td><td class="num quiet">${shareText(amount, total.amount)}</td></tr>`;
  });
  return markup`<table class="legend">
    <thead><tr><th scope="col">Category</th><th scope="col" class="num">${monthName(month)}</th><th scope="col" class="num">Share</th></tr></thead>
    <tbody>${rows}</tbody>
    <tfoot><tr><th scope="row">Total</th><td class="num">${amountText(total.amount, total.currency)}</td><td></td></tr></tfoot></table>`;
}
