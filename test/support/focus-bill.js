import { stringify } from 'csv-stringify/sync';

/** A FOCUS file of `{ account, amount, month?, provider?, name?, service?, currency? }` lines. */
export function focusCsv(lines) {
  const rows = lines.map(({ month = '2024-08', ...line }) => ({
    BillingPeriodStart: `${month}-01T00:00:00Z`,
    ChargePeriodStart: `${month}-01T00:00:00Z`,
    ProviderName: line.provider ?? 'AWS',
    SubAccountId: line.account,
    SubAccountName: line.name ?? '',
    ServiceName: line.service ?? 'AWS Lambda',
    ServiceCategory: 'Compute',
    ChargeCategory: 'Usage',
    BilledCost: line.amount,
    EffectiveCost: line.amount,
    BillingCurrency: line.currency ?? 'USD',
  }));
  return stringify(rows, { header: true });
}
