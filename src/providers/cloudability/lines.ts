import { NO_ACCOUNT, providerName } from '../../model/account.js';
import type { Charge, CostLine } from '../../model/statement.js';
import { NOT_SET, type ReportRow } from './report.js';

export const ACCOUNT_DIMENSIONS = ['vendor', 'vendor_account_identifier'];

/** No account's total depends on these. `enhanced_service_name` splits EBS out of EC2. */
export const DETAIL_DIMENSIONS = [
  'account_identifier',
  'vendor_account_name',
  'usage_family',
  'service_name',
  'enhanced_service_name',
  'transaction_type',
];

const CHARGES: readonly (readonly [RegExp, Charge])[] = [
  [/^tax/i, 'tax'],
  [/^credit/i, 'credit'],
  [/^refund/i, 'refund'],
  [/discount$/i, 'discount'],
  [/^(recurring|one.?time)/i, 'purchase'],
];

export function lineOf(
  { amount, values }: ReportRow,
  currency: string,
  costCenterDimension: string,
): CostLine {
  const product = values.get('service_name');
  const family = values.get('usage_family');
  const type = values.get('transaction_type') ?? family ?? '';
  return {
    provider: providerName(values.get('vendor') ?? 'Unknown vendor'),
    accountId: values.get('vendor_account_identifier') ?? NO_ACCOUNT,
    accountName: values.get('vendor_account_name'),
    payerId: values.get('account_identifier'),
    costCenter: values.get(costCenterDimension),
    service: values.get('enhanced_service_name') ?? product ?? family ?? NOT_SET,
    serviceCode: product,
    usageFamily: family ?? NOT_SET,
    charge: CHARGES.find(([pattern]) => pattern.test(type))?.[1] ?? 'usage',
    amount,
    currency,
  };
}
