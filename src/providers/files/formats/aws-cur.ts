import type { CostType } from '../../../model/cost-type.js';
import { type Decimal, ZERO } from '../../../model/decimal.js';
import { listed } from '../../../model/wording.js';
import { chargeOfRecordType } from '../../aws/record-types.js';
import {
  type Costing,
  type Format,
  type Group,
  type Has,
  oneColumn,
  type Part,
  type Substitute,
  type Summed,
} from './format.js';

const UNBLENDED = 'lineItem/UnblendedCost';
const NET_UNBLENDED = 'lineItem/NetUnblendedCost';
const RESERVATION = 'reservation/ReservationARN';

/** A column, its sign, and the column that replaces it in a net cost. */
type Term = readonly [column: string, sign: 1 | -1, net?: string];

/**
 * AWS's amortized cost, by kind of commitment and line item type. Any other line counts at its
 * unblended cost. A commitment's lines only add up together, so each is used whole or not at all.
 */
const AMORTIZED: readonly Readonly<Record<string, readonly Term[]>>[] = [
  {
    savingsplancoveredusage: [
      ['savingsPlan/SavingsPlanEffectiveCost', 1, 'savingsPlan/NetSavingsPlanEffectiveCost'],
    ],
    savingsplanrecurringfee: [
      ['savingsPlan/TotalCommitmentToDate', 1],
      ['savingsPlan/UsedCommitment', -1],
    ],
    savingsplannegation: [],
    savingsplanupfrontfee: [],
  },
  {
    discountedusage: [['reservation/EffectiveCost', 1, 'reservation/NetEffectiveCost']],
    rifee: [
      [
        'reservation/UnusedAmortizedUpfrontFeeForBillingPeriod',
        1,
        'reservation/NetUnusedAmortizedUpfrontFeeForBillingPeriod',
      ],
      ['reservation/UnusedRecurringFee', 1, 'reservation/NetUnusedRecurringFee'],
    ],
    reservationfee: [],
  },
];

const chargeOf = (group: Group) => chargeOfRecordType(group.text('kind'));

function typeOf(group: Group): string {
  const type = group.text('kind').toLowerCase();
  return type === 'fee' && group.marked('reservation') ? 'reservationfee' : type;
}

function formula(has: Has, { amortized, net }: { amortized: boolean; net: boolean }): Costing {
  const substitutes: Substitute[] = [];
  const termsByType = new Map<string, readonly Term[]>();
  for (const commitment of amortized ? AMORTIZED : []) {
    const lacking = Object.values(commitment)
      .flatMap((terms) => terms.map(([column]) => column))
      .filter((column) => !has(column));
    if (lacking.length === 0) {
      for (const [type, terms] of Object.entries(commitment)) termsByType.set(type, terms);
    } else {
      const matters = (group: Group) => Object.hasOwn(commitment, typeOf(group));
      substitutes.push({ lacks: listed(lacking), used: UNBLENDED, matters });
    }
  }
  if (termsByType.has('rifee') && !has(RESERVATION)) {
    const matters = (group: Group) => typeOf(group) === 'fee';
    substitutes.push({ lacks: RESERVATION, used: `${UNBLENDED} of every Fee line`, matters });
  }
  const isNet = net && has(NET_UNBLENDED);
  // AWS adds the net columns only where there is a discount, whose lines then give the same total.
  if (net && !isNet)
    substitutes.push({ lacks: NET_UNBLENDED, used: UNBLENDED, matters: () => false });

  const plain: Term = [UNBLENDED, 1, NET_UNBLENDED];
  const sums: Record<string, Summed> = {};
  for (const [column, , netColumn] of [plain, ...[...termsByType.values()].flat()]) {
    sums[column] = isNet && netColumn ? { column, unless: netColumn } : { column };
    if (isNet && netColumn) sums[netColumn] = { column: netColumn };
    if (isNet && netColumn && !has(netColumn)) {
      substitutes.push({
        lacks: netColumn,
        used: column,
        matters: (own) => !own.sum(column).eq(0),
      });
    }
  }

  function amountOf(group: Group): Decimal {
    // Net amounts are already reduced, so a discount line must not fall back on its gross amount.
    if (isNet && chargeOf(group) === 'discount') return group.sum(NET_UNBLENDED);
    return (termsByType.get(typeOf(group)) ?? [plain]).reduce(
      (total, [column, sign, netColumn = '']) =>
        total.plus(group.sum(column).plus(group.sum(netColumn)).times(sign)),
      ZERO,
    );
  }
  const costing: Costing = {
    sums: { cost: { column: UNBLENDED }, ...sums },
    marks: amortized ? { reservation: RESERVATION } : {},
    substitutes,
    parts: (group) => [{ charge: chargeOf(group), amount: amountOf(group) }],
  };
  const unreduced = (group: Group): Part[] =>
    chargeOf(group) === 'discount'
      ? [{ charge: 'discount', amount: group.sum(UNBLENDED) }]
      : costing.parts(group);
  return {
    ...costing,
    // A table of several months has the net columns in those that leave them empty, too.
    within: (groups) =>
      isNet &&
      groups.every(
        (group) => group.sum(UNBLENDED).eq(group.sum('cost')) && group.sum(NET_UNBLENDED).eq(0),
      )
        ? { ...costing, parts: unreduced }
        : undefined,
  };
}

const OWN_COLUMNS: Partial<Record<CostType, string>> = {
  UnblendedCost: UNBLENDED,
  BlendedCost: 'lineItem/BlendedCost',
  UsageQuantity: 'lineItem/UsageAmount',
  NormalizedUsageAmount: 'lineItem/NormalizedUsageAmount',
};

/** A spreadsheet, or a numeric column, drops the leading zeros of an account id. */
export function twelveDigits(id: string): string {
  return /^\d{7,11}$/.test(id) ? id.padStart(12, '0') : id;
}

/** Legacy CUR and CUR 2.0, whose column names differ only in case and punctuation. */
export const awsCur: Format = {
  title: 'AWS Cost and Usage Report',
  needs: [UNBLENDED, 'lineItem/UsageAccountId'],
  provider: 'Amazon',
  fields: {
    period: 'bill/BillingPeriodStartDate|billing_period',
    start: 'lineItem/UsageStartDate',
    account: 'lineItem/UsageAccountId',
    accountName: 'lineItem/UsageAccountName',
    payer: 'bill/PayerAccountId',
    service: 'product.product_name',
    serviceCode: 'lineItem/ProductCode',
    kind: 'lineItem/LineItemType',
    currency: 'lineItem/CurrencyCode|pricing/currency',
    region: 'product/regionCode|product.region',
    usageType: 'lineItem/UsageType',
    operation: 'lineItem/Operation',
    resource: 'lineItem/ResourceId',
  },
  tags: ['resource_tags'],
  tagColumn: /^resource[_ ]?tags[/_ ]/i,
  identity: ['lineItem/AvailabilityZone', 'lineItem/LineItemDescription'],
  invoice: 'bill/InvoiceId',
  costless: 'splitLineItem/ParentResourceId',
  usualCurrency: 'USD',
  accountOf: (_, written) => twelveDigits(written),
  costing(costType, has) {
    const own = OWN_COLUMNS[costType];
    if (!own) {
      return formula(has, {
        amortized: costType.includes('Amortized'),
        net: costType.startsWith('Net'),
      });
    }
    if (has(own)) return oneColumn(own, chargeOf);
    if (costType !== 'BlendedCost') return undefined;
    return { ...oneColumn(UNBLENDED, chargeOf), substitutes: [{ lacks: own, used: UNBLENDED }] };
  },
};
