import { accountKey } from '../../model/account.js';
import { compareText, unique } from '../../model/collections.js';
import { round, sum, sumOf } from '../../model/decimal.js';
import { RunError } from '../../model/errors.js';
import type { Month } from '../../model/month.js';
import type { AccountRow, ReportLine } from '../../model/report.js';
import { type Field, moneyField, type Table, tableOf, textField } from '../../model/table.js';
import { listed } from '../../model/wording.js';
import { summedFields } from './canonical.js';
import buckets from './costpuller-buckets.json' with { type: 'json' };

const PLACES = 6;

const AWS_COLUMNS = new Map(bucketEntries(buckets.costExplorer));
const IBM_FAMILIES = new Map(bucketEntries(buckets.ibm));

function bucketEntries(services: Readonly<Record<string, readonly string[]>>): [string, string][] {
  return Object.entries(services).flatMap(([bucket, names]) =>
    names.map((name): [string, string] => [name, bucket]),
  );
}

/** No header; teams sorted, accounts in the order of accounts.yaml; credits inside their service. */
export function costExplorerLayout(
  month: Month,
  rows: readonly AccountRow[],
  listedKeys: readonly string[],
): Table {
  requireOneCurrency(rows);
  const positions = new Map(listedKeys.map((key, index) => [key, index]));
  const position = (row: AccountRow) => positions.get(accountKey(row)) ?? positions.size;
  const columnOf = ({ charge, service, serviceCode = '' }: ReportLine) =>
    charge === 'tax'
      ? 'tax'
      : (AWS_COLUMNS.get(service) ?? AWS_COLUMNS.get(serviceCode) ?? 'other');
  const sorted = rows.toSorted((a, b) => compareText(a.team, b.team) || position(a) - position(b));
  const table = tableOf('Accounts', sorted, [
    textField('team', (row) => row.team),
    textField('month', () => month),
    textField('account id', (row) => row.accountId),
    textField('cloud', (row) => (row.provider === 'Amazon' ? 'AWS' : row.provider)),
    ...Object.keys(buckets.costExplorer).map((name) => bucketField(name, columnOf)),
  ]);
  return { ...table, headerless: true };
}

/** A column for each usage family seen; an account with no spend has no row. */
export function cloudabilityLayout(month: Month, rows: readonly AccountRow[]): Table {
  const shown = rows.filter((row) => row.lines.length > 0 || row.flag === 'failed');
  requireOneCurrency(shown);
  const families = unique(shown.flatMap((row) => row.lines.map(familyOf))).sort(compareText);
  const total = moneyField<AccountRow>(
    'TOTAL',
    (row) => row.total && sum(families.map((family) => bucketAmount(row, family, familyOf))),
    PLACES,
  );
  const fields = summedFields(
    month,
    total,
    families.map((family) => bucketField(family, familyOf)),
  );
  return { ...tableOf('Accounts', shown, fields), formulasInCsv: true };
}

function familyOf({ usageFamily, provider, service, category }: ReportLine): string {
  return usageFamily ?? (provider === 'IBM' ? (IBM_FAMILIES.get(service) ?? 'Other') : category);
}

function bucketField(name: string, bucketOf: (line: ReportLine) => string): Field<AccountRow> {
  return moneyField(name, (row) => row.total && bucketAmount(row, name, bucketOf), PLACES);
}

function bucketAmount(row: AccountRow, name: string, bucketOf: (line: ReportLine) => string) {
  return round(sumOf(row.lines.filter((line) => bucketOf(line) === name)), PLACES);
}

/** These layouts have no currency column, so a workbook would add unlike currencies. */
function requireOneCurrency(rows: readonly AccountRow[]): void {
  const currencies = unique(rows.filter((row) => row.lines.length > 0).map((row) => row.currency));
  if (currencies.length <= 1) return;
  throw new RunError(
    `the costpuller layout has no currency column, and the rows are in ${listed(currencies.sort())}. ` +
      'Set report.currency and report.rates, or use --layout canonical.',
  );
}
