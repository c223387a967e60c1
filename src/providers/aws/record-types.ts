import type { Charge } from '../../model/statement.js';

/**
 * The kind of charge behind a Cost Explorer `RECORD_TYPE` or a CUR line item type. The list is
 * open, so an unknown type is usage. `DiscountedUsage` is usage under a reservation, and
 * `SavingsPlanNegation` cancels covered usage: neither is a discount.
 */
export function chargeOfRecordType(recordType: string): Charge {
  const type = recordType.toLowerCase().trim();
  if (type === 'tax' || type === 'credit' || type === 'refund') return type;
  if (type.endsWith('discount')) return 'discount';
  return /fee$|^(upfront|recurring|support)$/.test(type) ? 'purchase' : 'usage';
}
