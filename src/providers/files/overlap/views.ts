import { describeAccount } from '../../../model/account.js';
import type { CostType } from '../../../model/cost-type.js';
import type { Finding } from '../../../model/finding.js';
import { listed } from '../../../model/wording.js';
import { finding } from '../contents.js';
import { setInEntry } from '../entry.js';
import { type Delivery, linesOf, payersOf, sharedAccounts } from './delivery.js';

export const wantedView = (costType: CostType) =>
  costType.includes('Amortized') ? 'amortized' : 'actual';

export const isOtherView = ({ view }: Delivery, costType: CostType): boolean =>
  view !== undefined && view !== 'unknown' && view !== wantedView(costType);

/**
 * Azure's actual and amortized exports put a commitment's cost in different accounts, so the one
 * that is not wanted goes whole, and not only for the accounts that both have.
 */
export function keepOneView(deliveries: readonly Delivery[], costType: CostType): Finding[] {
  // FOCUS holds both views.
  const wanted = deliveries.filter(({ view, contents }) =>
    view ? view === wantedView(costType) : !contents.substituted,
  );
  return deliveries
    .filter((own) => isOtherView(own, costType))
    .flatMap((other) => {
      const payers = payersOf(linesOf(other));
      const right = wanted.find(
        (own) =>
          sharedAccounts(own, other).length > 0 ||
          payersOf(linesOf(own)).some((payer) => payers.includes(payer)),
      );
      return right ? leaveOut(other, right, deliveries, costType) : [];
    });
}

/** Takes all of `other` out, and names the subscriptions that go missing with it. */
export function leaveOut(
  other: Delivery,
  right: Delivery,
  deliveries: readonly Delivery[],
  costType: CostType,
): Finding {
  const wanted = wantedView(costType);
  const lost = [...other.accounts].flatMap(([key, [line]]) =>
    line?.accountId && !deliveries.some((own) => own.view !== other.view && own.accounts.has(key))
      ? describeAccount(line)
      : [],
  );
  other.accounts.clear();
  return finding(
    'other-view-left-out',
    lost.length > 0 ? 'warning' : 'note',
    `${other.name} holds ${other.view ?? ''} cost, which is never added to the ${wanted} cost of ${right.name}, so it is left out.` +
      (lost.length > 0
        ? ` Only it has ${listed(lost, 3)}: check that the ${wanted} export covers every subscription.`
        : ''),
  );
}

/** Says where a counted export is not, or may not be, the view that was asked for. */
export function viewFindings({ view, name }: Delivery, costType: CostType): Finding[] {
  const wanted = wantedView(costType);
  if (!view || view === wanted || !costType.endsWith('Cost')) return [];
  if (view !== 'unknown') {
    const fitting = view === 'actual' ? 'UnblendedCost' : 'AmortizedCost';
    const message = `${name} holds ${view} cost, which stands in for ${costType}. Use Azure's ${wanted} export, or give -costtype ${fitting}.`;
    return [finding('cost-type-substituted', 'warning', message)];
  }
  const message = `${name} does not show whether it holds actual or amortized cost, and is taken as amortized. To be sure, ${setInEntry('amortized')}.`;
  return wanted === 'amortized' ? [finding('cost-type-unstated', 'warning', message)] : [];
}
