import { formatMoney, formatTotals } from '../model/money.js';
import type { Report } from '../model/report.js';
import { oneLine } from '../model/wording.js';
import { reportHeading, tieOutSentence } from './phrases.js';

const MOST_TEAMS = 15;
const MOST_FINDINGS = 8;
// Slack cuts a message at 40,000 characters, and Mattermost at about 16,000.
const LONGEST_LINE = 500;

/** A month for a chat channel: the total, the teams, the tie-out and the top findings. */
export function monthMessage(report: Report, results: readonly string[]): string[] {
  const { totals, rows, reconciliation, findings } = report;
  const partial = rows.some((row) => !row.total) ? ', not counting what is unknown' : '';
  const teams = report.teams
    .toSorted((a, b) => b.total.cmp(a.total))
    .map(({ team, total, currency }) => `${team}: ${formatMoney({ amount: total, currency })}`);
  const notable = findings.map(({ severity, message }) => `${severity}: ${message}`);
  return [
    `${reportHeading(report)}: ${formatTotals(totals)}${partial}`,
    ...bullets(teams, MOST_TEAMS),
    'Tie-out',
    ...bullets(reconciliation.map(tieOutSentence), MOST_TEAMS),
    ...(notable.length > 0 ? ['Findings', ...bullets(notable, MOST_FINDINGS)] : []),
    ...results,
  ];
}

/** The body for a Slack-compatible webhook, in which nothing is markup, a link or a mention. */
export function chatPayload(lines: readonly string[]) {
  const text = lines
    .map((line) => oneLine(line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line))
    .join('\n')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    // Other services ignore mrkdwn, and would act on @here and on [text](address).
    .replace(/@|\](?=\()/g, '$&\u200b');
  return { text: text.toWellFormed(), mrkdwn: false, unfurl_links: false, unfurl_media: false };
}

function bullets(items: readonly string[], most: number): string[] {
  const hidden = items.length - most;
  const shown = hidden > 0 ? [...items.slice(0, most), `and ${String(hidden)} more`] : items;
  return shown.map((item) => `• ${item}`);
}
