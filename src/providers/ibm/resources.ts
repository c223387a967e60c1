import { z } from 'zod';
import type { CostLine } from '../../model/statement.js';
import { replyAmount } from '../reply.js';
import serviceNames from './service-names.json' with { type: 'json' };

// Enterprise reports may give a service's id only.
const NAMES = new Map(Object.entries(serviceNames));

/** One service's cost. `billable_cost` is after discounts; plans and metrics do not add up to it. */
export const resourceSchema = z.object({
  resource_id: z.string(),
  resource_name: z.string().nullish(),
  billable_cost: replyAmount,
  plans: z.array(z.object({ pending: z.boolean().nullish() })).nullish(),
});

export type Resource = z.output<typeof resourceSchema>;
export type IbmAccount = Omit<CostLine, 'service' | 'charge' | 'amount'>;

export function resourceLines(account: IbmAccount, resources: readonly Resource[]): CostLine[] {
  return resources.map(({ resource_id: id, resource_name: name, billable_cost: amount }) => ({
    ...account,
    service: [name, NAMES.get(id)].find(Boolean) ?? id,
    serviceCode: id,
    charge: 'usage',
    amount,
  }));
}

/** Classic infrastructure marks charges that are not final. */
export function isPending(resources: readonly Resource[]): boolean {
  return resources.some(({ plans }) => plans?.some(({ pending }) => pending));
}

/** A month is final by the 3rd of the next for pay-as-you-go in dollars, else by the 20th. */
export const SETTLES_AFTER_DAYS = { payAsYouGo: 3, other: 20 };
