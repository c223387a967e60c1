import type { CostType } from '../../model/cost-type.js';

interface Metric {
  readonly name: string;
  /** Its label in Cloudability, where it is only the nearest thing to the cost type. */
  readonly nearest?: string;
}

export const METRICS = new Map<CostType, Metric>([
  ['UnblendedCost', { name: 'unblended_cost' }],
  ['AmortizedCost', { name: 'total_amortized_cost' }],
  ['BlendedCost', { name: 'invoiced_cost' }],
  ['NetUnblendedCost', { name: 'adjusted_cost', nearest: 'Cost (Adjusted)' }],
  [
    'NetAmortizedCost',
    { name: 'total_adjusted_amortized_cost', nearest: 'Cost (Adjusted Amortized)' },
  ],
  ['UsageQuantity', { name: 'usage_quantity' }],
]);
