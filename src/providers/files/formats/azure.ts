import { NO_ACCOUNT } from '../../../model/account.js';
import { billedOnly, chargeNamed, type Format, type Group, oneColumn } from './format.js';

const COST = 'CostInBillingCurrency|Cost|PreTaxCost|ExtendedCost';
const SUBSCRIPTION = 'SubscriptionGuid|SubscriptionId';
const DAY = 'Date|UsageDateTime|UsageDate';
const QUANTITY = 'Quantity|UsageQuantity|ConsumedQuantity';

const chargeOf = (group: Group) => chargeNamed(group.text('kind'));

/** Cost details of an EA, an MCA or pay-as-you-go. Actual and amortized share their columns. */
export const azure: Format = {
  title: 'Azure cost details',
  needs: [SUBSCRIPTION, COST, DAY, 'MeterCategory|ConsumedService|MeterId|ServiceName'],
  provider: 'Azure',
  fields: {
    period: 'BillingPeriodStartDate',
    start: DAY,
    account: SUBSCRIPTION,
    accountName: 'SubscriptionName',
    payer: 'BillingAccountId|BillingProfileId',
    costCenter: 'CostCenter',
    service: 'MeterCategory|ServiceName',
    serviceCode: 'ConsumedService',
    kind: 'ChargeType',
    subkind: 'PricingModel',
    currency: 'BillingCurrencyCode|BillingCurrency|Currency',
    region: 'ResourceLocation|Location',
    usageType: 'MeterName',
    resource: 'ResourceId|InstanceId|InstanceName',
  },
  tags: ['Tags'],
  identity: ['MeterId'],
  monthFromDay: true,
  dates: 'month-first',
  firstDays: ['exchangeRateDate', 'servicePeriodStartDate'],
  accountOf: (_, written) => (/^[0-]+$/.test(written) ? NO_ACCOUNT : written),
  costing(costType, has) {
    if (costType === 'UsageQuantity' && has(QUANTITY)) return oneColumn(QUANTITY, chargeOf);
    const cost = oneColumn(COST, chargeOf);
    return costType.includes('Amortized') ? cost : billedOnly(costType, cost, 'its cost');
  },
  showsAmortized(group) {
    if (/^unused/i.test(group.text('kind'))) return true;
    const isCommitment = /^(reservation|savings ?plan)/i.test(group.text('subkind'));
    if (!isCommitment || group.sum('cost').eq(0)) return undefined;
    // Actual cost puts a commitment's price on its purchase, and amortized cost on its usage.
    const charge = chargeOf(group);
    return charge === 'usage' || charge === 'purchase' ? charge === 'usage' : undefined;
  },
};
