import { NO_ACCOUNT } from '../../../model/account.js';
import { sum } from '../../../model/decimal.js';
import {
  billedOnly,
  chargeNamed,
  type Costing,
  type Format,
  type Group,
  type Has,
  oneColumn,
  type Substitute,
  type Summed,
} from './format.js';

const chargeOf = (group: Group) => chargeNamed(group.text('kind'));

/** The list as exported, or what flattening made of it: one sum, or a column for each place. */
function creditColumns(has: Has): Summed[] {
  if (has('credits')) return [{ column: 'credits', list: true }];
  const summed = 'credits_amount|credit_amount|total_credits|credits_total';
  if (has(summed)) return [{ column: summed, list: true }];
  return Array.from({ length: 32 }, (_, place) => ({
    column: `credits_${String(place)}_amount`,
  })).filter(({ column }) => has(column));
}

function netCost(has: Has): Costing {
  const credits = creditColumns(has);
  const substitutes: Substitute[] = [];
  if (credits.length === 0) substitutes.push({ lacks: 'credits', used: 'cost before credits' });
  if (!has('credits') && has('credits_name|credits_type|credits_id')) {
    substitutes.push({
      lacks: 'credits as a list (joining them repeats the cost of a line with several)',
      used: 'the cost of every row',
    });
  }
  return {
    sums: {
      cost: { column: 'cost' },
      ...Object.fromEntries(credits.map((own) => [own.column, own])),
    },
    substitutes,
    parts(group) {
      const credit = sum(credits.map(({ column }) => group.sum(column)));
      return [
        { charge: chargeOf(group), amount: group.sum('cost') },
        ...(credit.eq(0) ? [] : [{ charge: 'credit' as const, amount: credit }]),
      ];
    },
  };
}

export const gcpExport: Format = {
  title: 'GCP billing export',
  needs: ['cost', 'invoice.month|usage_start_time', 'service.description'],
  provider: 'GCP',
  fields: {
    period: 'invoice.month',
    start: 'usage_start_time',
    account: 'project.id',
    accountName: 'project.name',
    payer: 'billing_account_id',
    service: 'service.description',
    kind: 'cost_type',
    currency: 'currency',
    region: 'location.region',
    usageType: 'sku.description',
    resource: 'resource.global_name|resource.name',
  },
  tags: ['project.labels', 'labels'],
  identity: ['sku.id', 'export_time', 'labels'],
  respelled: ['export_time', 'labels'],
  note: {
    code: 'by-invoice-month',
    severity: 'note',
    message:
      'GCP goes by invoice month, so it can differ from console reports, which go by usage date.',
  },
  costing(costType, has) {
    const quantity = 'usage.amount_in_pricing_units';
    if (costType === 'UsageQuantity' && has(quantity)) return oneColumn(quantity, chargeOf);
    const net = netCost(has);
    const costing = billedOnly(costType, net, 'cost with credits');
    if (!costing || costing === net) return costing;
    return { ...net, substitutes: [...(net.substitutes ?? []), ...(costing.substitutes ?? [])] };
  },
};

const TABLE_COST = 'Unrounded Cost|Cost';

export const gcpCostTable: Format = {
  title: 'GCP Cost table',
  needs: [TABLE_COST, 'Cost type', 'Project ID|Project name|Service description|SKU description'],
  provider: 'GCP',
  fields: {
    start: 'Usage start date',
    account: 'Project ID|Project number|Project name',
    accountName: 'Project name',
    payer: 'Billing account ID',
    service: 'Service description|SKU description',
    kind: 'Cost type',
    subkind: 'Credit type',
    usageType: 'SKU description',
  },
  identity: ['SKU ID'],
  summary: true,
  accountOf: (_, written) => (written === '0' || written.startsWith('[') ? NO_ACCOUNT : written),
  titleFacts: (title) => ({
    period: title('Invoice date|Statement date|Issue date'),
    currency: title('Currency'),
    payer: title('Billing account ID'),
    statement: title('Total amount due|Total new activity'),
  }),
  costing: (costType) =>
    billedOnly(
      costType,
      oneColumn(TABLE_COST, (group) => {
        if (/^total$/i.test(group.text('kind'))) return 'total';
        return group.text('subkind') ? 'credit' : chargeOf(group);
      }),
      'its cost',
    ),
};
