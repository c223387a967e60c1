import { unique } from '../model/collections.js';
import { UsageError } from '../model/errors.js';
import { type Money, NO_CURRENCY } from '../model/money.js';
import type { Month } from '../model/month.js';
import type { Policy } from '../model/policy.js';
import type { RateUsed } from '../model/report.js';
import { listed } from '../model/wording.js';

/** In the report currency at the month's rate. With no rate, it stays in its own currency. */
export function convert<Item extends Money>(item: Item, month: Month, policy: Policy): Item {
  const rate = policy.rates[item.currency]?.[month];
  if (!rate || !policy.currency || item.currency === policy.currency) return item;
  return { ...item, amount: item.amount.times(rate), currency: policy.currency };
}

/** The rates that converting these items takes, and the currencies that have none. */
export function ratesFor(items: readonly Money[], month: Month, { currency: to, rates }: Policy) {
  const used: RateUsed[] = [];
  const missing: string[] = [];
  for (const from of unique(items.map((item) => item.currency)).sort()) {
    if (!to || from === to || from === NO_CURRENCY) continue;
    const rate = rates[from]?.[month];
    if (rate) used.push({ month, from, to, rate });
    else missing.push(from);
  }
  return { used, missing };
}

export function requireRates(items: readonly Money[], month: Month, policy: Policy): RateUsed[] {
  const { used, missing } = ratesFor(items, month, policy);
  const [first] = missing;
  if (!first) return used;
  throw new UsageError(
    `there is no rate for ${listed(missing)} in ${month}. Under report.rates, add ` +
      `${first}: { "${month}": "<one ${first} in ${policy.currency ?? ''}>" }, or remove report.currency.`,
  );
}
