import { compareText } from '../../../model/collections.js';
import type { CostType } from '../../../model/cost-type.js';
import { RunError } from '../../../model/errors.js';
import type { Finding } from '../../../model/finding.js';
import { formatTotals } from '../../../model/money.js';
import { finding } from '../contents.js';
import { setInEntry } from '../entry.js';
import { type Delivery, linesOf, sharedAccounts } from './delivery.js';
import { likeness, spanOf, type Timeline } from './likeness.js';
import { isOtherView, keepOneView, leaveOut, viewFindings, wantedView } from './views.js';

/** At or above this likeness two files are snapshots; at or below the other, parts of one export. */
const [SNAPSHOTS, PARTS] = [0.8, 0.1];
/** Files written closer together than this were copied together, so their times prove nothing. */
const SAME_TIME_MS = 2000;

/** A second, finer scan. Only files that share an account and a month ever need it. */
export type ReadTimeline = (delivery: Delivery, identity: readonly string[]) => Promise<Timeline>;

/** Takes out of each delivery the accounts that a better one has, or fails if it cannot tell. */
export async function countOnce(
  deliveries: readonly Delivery[],
  costType: CostType,
  read: ReadTimeline,
): Promise<Finding[]> {
  const findings = keepOneView(deliveries, costType);
  // Best first, so that a month of daily snapshots all give way to the last.
  const ranked = deliveries.toSorted(
    (a, b) => preference(b, a, costType) || b.modifiedMs - a.modifiedMs,
  );
  for (const [place, better] of ranked.entries()) {
    for (const worse of ranked.slice(place + 1))
      findings.push(...(await settle(better, worse, ranked, costType, read)));
  }
  const counted = deliveries.filter(({ accounts }) => accounts.size > 0);
  return [...findings, ...counted.flatMap((own) => viewFindings(own, costType))];
}

/** Above zero if `a` is the better one to count. */
function preference(a: Delivery, b: Delivery, costType: CostType): number {
  const by = (has: (own: Delivery) => boolean | undefined) =>
    Number(has(a) ?? false) - Number(has(b) ?? false);
  return (
    by(({ contents }) => !contents.wholeBill) ||
    compareText(a.reach, b.reach) ||
    by(({ view }) => view === wantedView(costType)) ||
    by(({ view }) => view === undefined || view === 'unknown') ||
    by(({ contents }) => !contents.substituted) ||
    by(({ contents }) => !contents.summary) ||
    by(({ invoiced }) => invoiced) ||
    (a.stamp && b.stamp ? compareText(a.stamp, b.stamp) : 0) ||
    a.rows - b.rows
  );
}

async function settle(
  better: Delivery,
  worse: Delivery,
  all: readonly Delivery[],
  costType: CostType,
  read: ReadTimeline,
): Promise<Finding[]> {
  const { month } = better;
  const both = `${better.name} and ${worse.name}`;
  const isByName = (own: Delivery) => linesOf(own).some(({ accountId }) => accountId);
  if (
    worse.contents.wholeBill &&
    (!better.contents.wholeBill || isByName(better) !== isByName(worse))
  ) {
    const rivals = linesOf(better).filter(
      ({ provider }) => provider === linesOf(worse)[0]?.provider,
    );
    return rivals.length > 0
      ? giveWay(worse, [...worse.accounts.keys()], better, formatTotals(rivals))
      : [];
  }
  const accounts = sharedAccounts(better, worse);
  if (accounts.length === 0) return [];

  const isSameFormat = better.contents.format === worse.contents.format;
  const identity = better.contents.identity.filter((names) =>
    [...better.parts, ...worse.parts].every(({ contents }) => contents.identity.includes(names)),
  );
  const [these, those] = [await read(better, identity), await read(worse, identity)];
  const [kept, dropped] = [spanOf(these, accounts, month), spanOf(those, accounts, month)];
  const isApart = kept && dropped && (kept.last < dropped.first || dropped.last < kept.first);
  const isDated = isSameFormat || !(better.contents.summary || worse.contents.summary);
  const alike =
    isSameFormat && Boolean(kept) === Boolean(dropped) ? likeness(these, those, accounts) : 1;
  if (isApart && isDated && (!isSameFormat || alike === undefined || alike <= PARTS)) return [];

  const [total, other] = [
    formatTotals(linesOf(better, accounts)),
    formatTotals(linesOf(worse, accounts)),
  ];
  if (alike === undefined || alike <= PARTS) {
    const message = `${both} cover the same accounts and days of ${month} with different lines, so they are added as parts of one export. If one replaces the other, remove it.`;
    return [finding('files-added', alike || total === other ? 'warning' : 'note', message)];
  }
  if (alike < SNAPSHOTS) {
    throw new RunError(
      `${both} have some lines of ${month} in common and others not, so adding them could count those twice. ` +
        'Remove the older one. If they are parts of one export, keep its manifest with them, or number them as in bill-00001.csv.',
    );
  }
  if (kept && dropped && isDated && dropped.first < kept.first) {
    throw new RunError(
      `${both} overlap: one covers ${kept.first} to ${kept.last}, the other ${dropped.first} to ${dropped.last}. ` +
        `Adding them would count those days twice. Export all of ${month} in one go.`,
    );
  }
  const isTie =
    preference(better, worse, costType) === 0 &&
    better.modifiedMs - worse.modifiedMs < SAME_TIME_MS;
  // Two invoices of one day may both be due, so neither size nor age decides between them.
  const mayBeDue = better.contents.invoices && isSameFormat && kept?.last === dropped?.last;
  if (total !== other && (isTie || mayBeDue || better.contents.wholeBill)) {
    const remedy = better.contents.wholeBill
      ? `If they are of different accounts, ${setInEntry('account')}.`
      : 'If they are parts of one export, number them as in bill-00001.csv.';
    throw new RunError(
      `${both} both cover ${month}, at ${total} and ${other}, and nothing shows which one holds. Remove the older one. ${remedy}`,
    );
  }
  // The same days at another total show that the one that does not say is the other view.
  if (
    total !== other &&
    better.view === 'unknown' &&
    better.reach === worse.reach &&
    isOtherView(worse, costType)
  )
    return [leaveOut(worse, better, all, costType)];
  return giveWay(worse, accounts, better, total);
}

function giveWay(
  worse: Delivery,
  accounts: readonly string[],
  better: Delivery,
  total: string,
): Finding[] {
  const own = formatTotals(linesOf(worse, accounts));
  for (const key of accounts) worse.accounts.delete(key);
  const isExplained = own === total || worse.reach < better.reach;
  const extent = worse.accounts.size > 0 ? 'for the accounts that both have' : 'altogether';
  const message =
    `${worse.name} (${own}) covers the same charges of ${worse.month} as ${better.name} (${total}), so it is left out ${extent}.` +
    (isExplained ? '' : ' If it is the right one, remove the other.');
  return [finding('file-superseded', isExplained ? 'note' : 'warning', message)];
}
