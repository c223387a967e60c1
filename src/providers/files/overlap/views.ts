import { describeAccount } from '../../../model/account.js';
import type { CostType } from '../../../model/cost-type.js';
import type { Finding } from '../../../model/finding.js';
import { listed } from '../../../model/wording.js';
import { finding } from '../contents.js';
import { setInEntry } from '../entry.js';
import { type Delivery, linesOf, payersOf, sharedAccounts } from './delivery.js';

export const wantedView = (costType: CostType) =>
  costType.includes('Amortized') ? 'amortized' : 'actual';

/**
 * Azure's actual and amortized exports put a commitment's cost in different accounts, so the one
 * that is not wanted goes whole, and not only for the accounts that both have.
 */
export function keepOneView(deliveries: readonly Delivery[], costType: CostType): Finding[] {
  const wanted = wantedView(costType);
  const findings: Finding[] = [];
  for (const other of deliveries.filter(
    ({ view }) => view && view !== wanted && view !== 'unknown',
  )) {
    const payers = payersOf(linesOf(other));
    const right = deliveries.filter(
      (own) =>
        own.view === wanted &&
        (sharedAccounts(own, other).length > 0 ||
          payersOf(linesOf(own)).some((payer) => payers.includes(payer))),
    );
    if (right.length === 0) continue;
    const lost = [...other.accounts].flatMap(([key, [line]]) =>
      line?.accountId && !deliveries.some((own) => own.view !== other.view && own.accounts.has(key))
        ? describeAccount(line)
        : [],
    );
    other.accounts.clear();
    findings.push(
      finding(
        'other-view-left-out',
        lost.length > 0 ? 'warning' : 'note',
        `${other.name} holds ${other.view ?? ''} cost, which is never added to the ${wanted} cost of ${right[0]?.name ?? ''}, so it is left out.` +
          (lost.length > 0
            ? ` Only it has ${listed(lost, 3)}: check that the ${wanted} export covers every subscription.`
            : ''),
      ),
    );
  }
  return findings;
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
