import { createHash } from 'node:crypto';
import { isQuantity } from '../../model/cost-type.js';
import type { Money } from '../../model/money.js';
import { addMonths, monthName, monthTitle } from '../../model/month.js';
import type { ReportDetail } from '../../model/report-detail.js';
import type { Report } from '../../model/report.js';
import type { OutputFile } from '../sink.js';
import { accountFacts } from './account-facts.js';
import { accountsSection } from './accounts.js';
import { breakdowns } from './breakdowns.js';
import { findings, headline } from './headline.js';
import { type Content, Markup, markup } from './markup.js';
import { moverCards } from './movers.js';
import { card, dataTable, section } from './parts.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';
import { tagBreakdown } from './tags.js';

export const files: readonly OutputFile[] = [
  {
    name: (month) => `output-${month}.html`,
    render: (report, { detail }) => page(mainCurrencyFirst(report), detail),
  },
];

/** The browser itself sees to it that the page fetches nothing and runs no script but ours. */
const POLICY = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;

/** Amounts in two currencies cannot be compared, so the one with most accounts leads. */
function mainCurrencyFirst(report: Report): Report {
  const accounts = ({ currency }: Money) =>
    report.rows.filter((row) => row.currency === currency).length;
  return { ...report, totals: report.totals.toSorted((a, b) => accounts(b) - accounts(a)) };
}

async function page(report: Report, detail: ReportDetail): Promise<string> {
  const { month, costType, status } = report;
  const subject = isQuantity(costType) ? 'Cloud usage' : 'Cloud spend';
  const sections = await sectionsOf(report, detail);
  const links = sections.map(([id, title]) => markup`<a href="#${id}">${title}</a>`);
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <title>${subject}, ${monthTitle(month)}</title>
    <link rel="icon" href="data:,">
    <style>${new Markup(STYLE)}</style></head>
    <body><header class="top">
      <div><p class="eyebrow">${subject}</p>
      <h1>${monthTitle(month)} <span class="badge ${status === 'settled' ? 'good' : 'warning'}">${status}</span></h1></div>
      <nav aria-label="Sections">${links}</nav>
    </header>
    <main>${headline(report)}${sections.map(([, , body]) => body)}</main>
    <footer>${costType}, by billing month in UTC. ${status === 'provisional' && 'These figures may still change.'}
    Accounts and categories are the sheet's rounded figures; services and tags are summed before rounding.
    Made by spendsheet.</footer>
    <script>${new Markup(SCRIPT)}</script></body></html>
  `.text;
}

/** Each section that has something to show, with its id and its name in the menu. */
async function sectionsOf(report: Report, detail: ReportDetail) {
  const { month, totals, tables } = report;
  const accounts = accountFacts(report);
  const tagged = (await detail.lines?.([month], ['tags'])) ?? [];
  const spend: Content[] = [];
  const tags = [];
  for (const total of totals) {
    spend.push(await breakdowns(report, total));
    tags.push(...(await tagBreakdown(tagged, total.currency)));
  }
  const movers = totals.flatMap(({ currency }) => moverCards(accounts, currency));
  const books = [tables.reconciliation, tables.leftOut, tables.restatements, tables.rates]
    .filter(({ rows }) => rows.length > 0)
    .map((table) => card(table.title, '', dataTable(table), 'full'));

  const cards = (id: string, title: string, lead: Content, own: readonly Content[]) =>
    section(id, title, lead, markup`<div class="cards">${own}</div>`);
  const sections: [string, string, Content][] = [
    ['findings', 'Findings', findings(report)],
    ['spend', 'Spend', totals.length > 0 && cards('spend', 'Where it went', '', spend)],
    [
      'movers',
      'Movers',
      movers.length > 0 &&
        cards('movers', 'Top movers', `Against ${monthName(addMonths(month, -1))}.`, movers),
    ],
    ['accounts', 'Accounts', accountsSection(report, accounts)],
    [
      'tags',
      'Tags',
      tags.length > 0 &&
        cards(
          'tags',
          'Tags',
          tags.map(({ lead }) => lead),
          tags.map((own) => own.cards),
        ),
    ],
    [
      'books',
      'Tie-out',
      books.length > 0 &&
        cards('books', 'How it adds up', "From each source's own total to the rows.", books),
    ],
  ];
  return sections.filter(([, , body]) => body);
}
