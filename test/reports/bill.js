import Big from 'big.js';
import { stringify } from 'csv-stringify/sync';

/** A FOCUS file with resources, days and tags. A line needs only `amount`. */
export function detailedBill(lines) {
  const rows = lines.map(({ month = '2024-08', day = `${month}-01`, ...line }) => ({
    BillingPeriodStart: `${month}-01T00:00:00Z`,
    ChargePeriodStart: `${day}T00:00:00Z`,
    ProviderName: line.provider ?? 'AWS',
    SubAccountId: line.account ?? '012345678901',
    SubAccountName: line.name ?? '',
    ServiceName: line.service ?? 'AWS Lambda',
    ServiceCategory: line.category ?? 'Compute',
    ChargeCategory: line.charge ?? 'Usage',
    RegionId: line.region ?? '',
    ResourceId: line.resource ?? '',
    BilledCost: line.amount,
    EffectiveCost: line.effective ?? line.amount,
    BillingCurrency: line.currency ?? 'USD',
    Tags: line.tags ? JSON.stringify(line.tags) : '',
  }));
  return stringify(rows, { header: true });
}

/** A line for each month, ending with August 2024; `null` is a month without it. */
export function monthly(amounts, line = {}) {
  return amounts.flatMap((amount, index) =>
    amount === null ? [] : { ...line, month: `2024-0${9 - amounts.length + index}`, amount },
  );
}

export const FROM_FILES = 'configuration:\n  files: [{ path: bill.csv }]\n';

/** Each key's exact sum, as text. */
export function sums(rows, keyOf, amountOf = (row) => row.Cost) {
  const totals = new Map();
  for (const row of rows)
    totals.set(keyOf(row), Big(amountOf(row)).plus(totals.get(keyOf(row)) ?? 0));
  return Object.fromEntries([...totals].map(([key, total]) => [key, total.toFixed()]));
}

const unescaped = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

/** The words of a page, or of its element that starts with `opening`, up to the next like it. */
export function wordsOf(html, opening = '<main', closing = `</${/\w+/.exec(opening)[0]}>`) {
  const start = html.indexOf(opening);
  if (start < 0) return undefined;
  const part = html.slice(start, html.indexOf(closing, start));
  const bare = part.replace(/<(script|svg)[^]*?<\/\1>/g, '').replace(/<[^>]*>/g, ' ');
  return unescaped(bare).replace(/\s+/g, ' ').trim();
}

/** What each chart says to a screen reader: its bars and their amounts. */
export function chartsOf(html) {
  return [...html.matchAll(/class="chart" role="img" aria-label="([^"]*)"/g)].map(([, label]) =>
    unescaped(label),
  );
}
