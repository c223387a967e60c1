import type { ColumnMapping } from '../entry.js';
import { billedOnly, chargeNamed, type Format, oneColumn } from './format.js';

/** The format that a `columns` mapping in accounts.yaml describes. */
export function mappedFormat(mapping: ColumnMapping): Format {
  // A heading of the user's may hold the bar that otherwise separates names.
  const column = (name: keyof ColumnMapping) => mapping[name]?.replaceAll('|', ' ');
  const tags = column('tags');
  const amount = oneColumn(column('amount') ?? '', (group) => chargeNamed(group.text('kind')));
  return {
    title: 'the columns in accounts.yaml',
    needs: Object.keys(mapping).flatMap((name) => column(name as keyof ColumnMapping) ?? []),
    fields: {
      start: column('date'),
      provider: column('provider'),
      account: column('account'),
      accountName: column('account_name'),
      costCenter: column('cost_center'),
      service: column('service'),
      category: column('category'),
      kind: column('charge'),
      currency: column('currency'),
      region: column('region'),
      resource: column('resource'),
    },
    tags: tags ? [tags] : [],
    monthFromDay: true,
    invoices: true,
    costing: (costType) => billedOnly(costType, amount, mapping.amount),
  };
}
