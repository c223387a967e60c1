import type { AccountRef } from '../model/account.js';
import type { Decimal } from '../model/decimal.js';
import { firstDay, type Month } from '../model/month.js';
import { EMPTY, type Field, textField } from '../model/table.js';

// The columns that the tidy and Tableau files share, so that a BI tool can join them by name.

export function dateField(month: Month): Field<unknown> {
  return { name: 'Date', kind: 'date', cell: () => ({ kind: 'date', text: firstDay(month) }) };
}

export const ACCOUNT_FIELDS: readonly Field<
  AccountRef & { readonly team: string; readonly accountName?: string | undefined }
>[] = [
  textField('Team', (row) => row.team),
  textField('Cloud Provider', (row) => row.provider),
  textField('Account ID', (row) => row.accountId),
  textField('Account Name', (row) => row.accountName),
];

/** Unrounded, so that a sum over any rows is exact. */
export const COST_FIELD: Field<{
  readonly amount: Decimal | undefined;
  readonly currency: string;
}> = {
  name: 'Cost',
  kind: 'money',
  cell: ({ amount, currency }) => (amount ? { kind: 'money', value: amount, currency } : EMPTY),
};

export const CURRENCY_FIELD = textField<{ readonly currency: string }>(
  'Currency',
  (row) => row.currency,
);
