import { NO_ACCOUNT_NAME } from '../../model/account.js';
import { apportion, type Decimal } from '../../model/decimal.js';
import { minorPlaces } from '../../model/money.js';
import {
  type Field,
  moneyField,
  percentField,
  type Table,
  tableOf,
  textField,
} from '../../model/table.js';
import type { Compliance, NearMiss, TagAudit, TagTableName } from '../../model/tag-policy.js';

type Priced = { readonly currency: string };

const currency = textField('Currency', (row: Priced) => row.currency);
const share = percentField('Complies %', (row: Compliance) => row.share);
const cost = moneyField('Cost', (row: Priced & { readonly amount: Decimal }) => row.amount);

/** A total, then its parts, rounded so that they add up to it. */
function split<Row extends Priced>(
  total: string,
  parts: Readonly<Record<string, (row: Row) => Decimal>>,
): Field<Row>[] {
  const exact = (row: Row) => Object.values(parts).map((part) => part(row));
  return [
    moneyField(total, (row) => exact(row).reduce((a, b) => a.plus(b))),
    ...Object.keys(parts).map((name, index) =>
      moneyField(name, (row: Row) => apportion(exact(row), minorPlaces(row.currency))[index]),
    ),
  ];
}

const PARTS = {
  Complies: (row: Compliance) => row.compliant,
  'Does not comply': (row: Compliance) => row.failing,
};
const compliance = [...split('Checked', PARTS), currency, share];

/** Where a near miss goes under `configuration.tags.aliases`. */
export function aliasPath({ kind, key, meant }: NearMiss): string[] {
  return kind === 'key' ? ['keys', key] : ['values', key, meant];
}

export const TABLES: Record<TagTableName, (audit: TagAudit) => Table> = {
  totals: ({ totals }) =>
    tableOf('The whole bill', totals, [
      ...split<(typeof totals)[number]>('Total', {
        ...PARTS,
        'Not covered': (row) => row.uncovered,
        'Cannot carry tags': (row) => row.untaggable,
      }),
      currency,
      share,
    ]),
  teams: ({ teams }) =>
    tableOf('By team', teams, [textField('Team', (row) => row.team), ...compliance]),
  services: ({ services }) =>
    tableOf('By service', services, [
      textField('Cloud Provider', (row) => row.provider),
      textField('Service', (row) => row.service),
      ...compliance,
    ]),
  keys: ({ keys }) =>
    tableOf('By tag', keys, [
      textField('Tag', (row) => row.key),
      ...split<(typeof keys)[number]>('Checked', {
        Complies: (row) => row.compliant,
        Missing: (row) => row.missing,
        'Bad value': (row) => row.invalid,
      }),
      currency,
      share,
    ]),
  resources: ({ resources }) =>
    tableOf('Dearest resources to fix', resources, [
      textField('Team', (row) => row.team),
      textField('Cloud Provider', (row) => row.provider),
      textField('Account ID', (row) => row.accountId || NO_ACCOUNT_NAME),
      textField('Service', (row) => row.service),
      textField('Resource', (row) => row.resource),
      cost,
      currency,
      textField('Problems', (row) => row.problems.map(({ message }) => message).join('; ')),
    ]),
  'near-misses': ({ nearMisses }) =>
    tableOf('Near misses', nearMisses, [
      textField('Tag', (row) => row.key),
      textField('In', (row) => row.kind),
      textField('Written', (row) => row.written),
      textField('Meant', (row) => row.meant),
      cost,
      currency,
      textField('Add under', (row) => ['aliases', ...aliasPath(row)].join('.')),
    ]),
  untaggable: ({ untaggable }) =>
    tableOf('Cannot carry tags', untaggable, [
      textField('Charges', (row) => row.reason),
      cost,
      currency,
    ]),
};
