import type { z } from 'zod';
import { amount, currency, month, oneOrMany, section, text } from '../../config/fields.js';
import { providerName, UNASSIGNED_TEAM } from '../../model/account.js';
import { MONEY_COST_TYPES } from '../../model/cost-type.js';
import { endedDaysAgo, type Month } from '../../model/month.js';
import type { CostLine } from '../../model/statement.js';
import { count } from '../../model/wording.js';
import type { Provider } from '../provider.js';

const entry = section({
  provider: text.transform(providerName).describe("The vendor's name."),
  account: text,
  amount: amount.describe('The cost of each month.'),
  currency,
  category: text.optional().describe('A category column. Default Other.'),
  service: text.optional().describe("What is paid for. Default: the vendor's name."),
  team: text.optional().describe('Saves listing the account under cloud_providers.'),
  from: month.optional().describe('The first month.'),
  to: month.optional().describe('The last month.'),
}).refine(({ from, to }) => !from || !to || from <= to, {
  path: ['to'],
  error: 'is before "from". Swap them.',
});

type Entry = z.output<typeof entry>;

/** Fixed monthly costs typed into accounts.yaml, for vendors with no API. */
export const manual: Provider<Entry[]> = {
  schema: oneOrMany(entry),
  sources: (entries) => [
    {
      name: 'manual',
      kind: 'manual',
      scope: 'manual',
      accounts: entries.map(accountOf),
      costTypes: MONEY_COST_TYPES,
      local: true,
      pull: ({ months, earlier }, context) =>
        Promise.resolve(
          [...earlier, ...months].map((billed) => ({
            month: billed,
            lines: entries.filter((one) => isDue(one, billed)).map(lineOf),
            settled: endedDaysAgo(billed, 0, context.now()),
            findings: [],
          })),
        ),
      check: () => Promise.resolve(count(entries.length, 'fixed cost')),
    },
  ],
  // Whoever types a cost in wants its row, listed or not.
  rosters: (entries) => [
    {
      scope: 'manual',
      local: true,
      read: () =>
        Promise.resolve({
          accounts: entries
            .toSorted((a, b) => Number(!a.team) - Number(!b.team))
            .map((one) => ({
              ...accountOf(one),
              team: one.team ?? UNASSIGNED_TEAM,
              mayBeIdle: true,
            })),
          findings: [],
        }),
    },
  ],
};

function accountOf({ provider, account }: Entry) {
  return { provider, accountId: account };
}

function isDue({ from, to }: Entry, billed: Month): boolean {
  return (from ?? billed) <= billed && billed <= (to ?? billed);
}

function lineOf(one: Entry): CostLine {
  return {
    ...accountOf(one),
    service: one.service ?? one.provider,
    serviceCategory: one.category ?? 'Other',
    charge: 'purchase',
    amount: one.amount,
    currency: one.currency,
  };
}
