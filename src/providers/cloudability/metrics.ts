import type { CostType } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';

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

export function metricOf(costType: CostType): Metric {
  const metric = METRICS.get(costType);
  if (!metric) throw new RunError(`Cloudability has no ${costType}. Choose another -costtype.`);
  return metric;
}
