export const MONEY_COST_TYPES = [
  'UnblendedCost',
  'AmortizedCost',
  'BlendedCost',
  'NetAmortizedCost',
  'NetUnblendedCost',
] as const;

export const COST_TYPES = [...MONEY_COST_TYPES, 'NormalizedUsageAmount', 'UsageQuantity'] as const;

export type CostType = (typeof COST_TYPES)[number];

/** A quantity is not money: its lines carry no currency. */
export function isQuantity(costType: CostType): boolean {
  return costType === 'NormalizedUsageAmount' || costType === 'UsageQuantity';
}
