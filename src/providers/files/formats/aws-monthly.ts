import { chargeOfRecordType } from '../../aws/record-types.js';
import { twelveDigits } from './aws-cur.js';
import { type Costing, type Format, type Group, oneColumn, type Part } from './format.js';

const SUMMARY_ROWS = new Map<string, Part['charge']>([
  ['accounttotal', 'total'],
  ['statementtotal', 'statement'],
  ['invoicetotal', 'repeat'],
  ['cbrounding', 'repeat'],
]);

const summaryOf = (group: Group) => SUMMARY_ROWS.get(group.text('kind').toLowerCase());

const totalCost: Costing = {
  sums: {
    cost: { column: 'TotalCost' },
    tax: { column: 'TaxAmount' },
    credit: { column: 'Credits' },
  },
  parts(group) {
    const summary = summaryOf(group);
    if (summary) return [{ charge: summary, amount: group.sum('cost') }];
    const apart = (['tax', 'credit'] as const)
      .map((charge) => ({ charge, amount: group.sum(charge) }))
      .filter(({ amount }) => !amount.eq(0));
    const rest = apart.reduce((left, { amount }) => left.minus(amount), group.sum('cost'));
    return [{ charge: chargeOfRecordType(group.text('kind')), amount: rest }, ...apart];
  },
};

/** The monthly report and the cost allocation report. */
export const awsMonthly: Format = {
  title: 'AWS monthly report',
  needs: ['RecordType', 'PayerAccountId', 'TotalCost', 'BillingPeriodStartDate'],
  provider: 'Amazon',
  fields: {
    period: 'BillingPeriodStartDate',
    account: 'LinkedAccountId',
    accountName: 'LinkedAccountName',
    payer: 'PayerAccountId',
    service: 'ProductName',
    serviceCode: 'ProductCode',
    kind: 'RecordType',
    subkind: 'InvoiceID',
    currency: 'CurrencyCode',
    usageType: 'UsageType',
    operation: 'Operation',
  },
  tagColumn: /^(?=(user|aws):)/i,
  usualCurrency: 'USD',
  summary: true,
  isEstimate: (group) => /^estimated$/i.test(group.text('subkind')),
  accountOf: (group, written) => twelveDigits(written || group.text('payer')),
  // An organisation's charges are listed twice; an account on its own has only the payer's view.
  preferredView: { kind: /^LinkedLineItem$/i, over: /^PayerLineItem$/i },
  costing(costType, has) {
    if (costType === 'UsageQuantity' && has('UsageQuantity')) {
      return oneColumn('UsageQuantity', (group) => (summaryOf(group) ? 'repeat' : 'usage'));
    }
    if (costType === 'BlendedCost') return totalCost;
    if (!costType.endsWith('Cost')) return undefined;
    const substitute = {
      lacks: `a column for ${costType}`,
      used: 'TotalCost, which is blended,',
      // Blending only moves cost between the accounts of an organisation.
      ...(costType.includes('Unblended') && { matters: () => false }),
    };
    return { ...totalCost, substitutes: [substitute] };
  },
};
