import { billedOnly, chargeNamed, type Format, type Group, oneColumn } from './format.js';

const EFFECTIVE = 'EffectiveCost|AmortizedCost';
const QUANTITY = 'ConsumedQuantity|UsageQuantity';

function chargeOf(group: Group) {
  const charge = chargeNamed(group.text('kind'));
  // Before 1.0, a credit was a subcategory of Adjustment.
  const finer = chargeNamed(group.text('subkind'));
  return charge === 'adjustment' && finer !== 'usage' ? finer : charge;
}

/** Any vendor's FOCUS, from the previews on. The later names come first. */
export const focus: Format = {
  title: 'FOCUS',
  needs: ['BilledCost', 'BillingPeriodStart|ChargePeriodStart'],
  fields: {
    period: 'BillingPeriodStart',
    start: 'ChargePeriodStart',
    provider: 'ProviderName|Provider|ServiceProviderName|InvoiceIssuerName|InvoiceIssuer',
    account: 'SubAccountId',
    accountName: 'SubAccountName',
    payer: 'BillingAccountId',
    costCenter: 'x_CostCenter',
    service: 'ServiceName',
    serviceCode: 'x_ServiceCode',
    category: 'ServiceCategory',
    kind: 'ChargeCategory|ChargeType',
    subkind: 'ChargeSubcategory',
    currency: 'BillingCurrency|BilledCurrency',
    region: 'RegionId|Region|RegionName',
    usageType: 'x_UsageType|SkuMeter|x_SkuMeterName',
    operation: 'x_Operation',
    resource: 'ResourceId',
  },
  tags: ['Tags'],
  identity: ['SkuId', 'SkuPriceId', 'ChargeDescription'],
  costing(costType, has) {
    const billed = oneColumn('BilledCost', chargeOf);
    if (costType === 'UsageQuantity' && has(QUANTITY)) return oneColumn(QUANTITY, chargeOf);
    if (!costType.includes('Amortized')) return billedOnly(costType, billed, 'BilledCost');
    return has(EFFECTIVE)
      ? oneColumn(EFFECTIVE, chargeOf)
      : { ...billed, substitutes: [{ lacks: 'EffectiveCost', used: 'BilledCost' }] };
  },
};
