import { groupBy } from '../../model/collections.js';
import { type Decimal, decimal, percentOf, sum, ZERO } from '../../model/decimal.js';
import { NO_CURRENCY, roundMoney } from '../../model/money.js';
import type { AccountRow, Reconciliation, Report, ReportTables } from '../../model/report.js';
import {
  moneyCell,
  moneyField,
  percentField,
  type Table,
  tableOf,
  textField,
} from '../../model/table.js';
import { describeMoves } from '../restatements.js';

type Facts = Pick<
  Report,
  'rows' | 'teams' | 'leftOut' | 'reconciliation' | 'restatements' | 'rates' | 'findings'
>;

/** Every table but the account rows themselves. */
export function supportingTables(facts: Facts): Omit<ReportTables, 'accounts'> {
  return {
    summary: summaryTable(facts.rows),
    teams: tableOf('Teams', facts.teams, [
      textField('Team', (cost) => cost.team),
      moneyField('Direct', (cost) => cost.direct),
      moneyField('Shared', (cost) => cost.shared),
      moneyField('Total', (cost) => cost.total),
      textField('Currency', (cost) => cost.currency),
    ]),
    leftOut: tableOf('Accounts left out', facts.leftOut, [
      textField('Cloud Provider', (account) => account.provider),
      textField('Account ID', (account) => account.accountId),
      textField('Account Name', (account) => account.accountName),
      moneyField('Amount', (account) => account.amount),
      textField('Currency', (account) => account.currency),
      textField('Source', (account) => account.source),
    ]),
    reconciliation: tableOf('Reconciliation', facts.reconciliation, [
      textField('Source', (entry) => entry.source),
      textField('Currency', (entry) => entry.currency),
      moneyField('Control total', (entry) => entry.controlTotal),
      moneyField('Rows', (entry) => entry.rows),
      moneyField('Left out', (entry) => entry.leftOut),
      moneyField('Counted elsewhere', (entry) => entry.countedElsewhere),
      moneyField('Unattributed', (entry) => entry.unattributed),
      moneyField('Rounding', shownRounding),
      textField('State', (entry) => entry.state),
    ]),
    restatements: tableOf('Restatements', facts.restatements, [
      textField('Month', (entry) => entry.month),
      textField('Cloud Provider', (entry) => entry.provider),
      textField('Account ID', (entry) => entry.accountId),
      moneyField('Was', (entry) => entry.before),
      moneyField('Now', (entry) => entry.after),
      moneyField('Difference', (entry) => entry.after.minus(entry.before)),
      textField('Currency', (entry) => entry.currency),
      textField('Services that moved', (entry) => describeMoves(entry)),
    ]),
    rates: tableOf('Rates used', facts.rates, [
      textField('Month', (used) => used.month),
      textField('From', (used) => used.from),
      textField('To', (used) => used.to),
      { name: 'Rate', kind: 'number', cell: (used) => ({ kind: 'number', value: used.rate }) },
    ]),
    findings: tableOf('Findings', facts.findings, [
      textField('Severity', (finding) => finding.severity),
      textField('Code', (finding) => finding.code),
      textField('Source', (finding) => finding.source),
      textField('Account ID', (finding) => finding.account?.accountId),
      {
        name: 'Amount',
        kind: 'money',
        cell: ({ money }) => moneyCell(money?.amount, money?.currency ?? NO_CURRENCY),
      },
      textField('Currency', (finding) => finding.money?.currency),
      textField('Message', (finding) => finding.message),
    ]),
  };
}

/** Takes up the rounding of the other terms too, so that the row adds up as it is printed. */
function shownRounding(entry: Reconciliation): Decimal | undefined {
  const { controlTotal, rows, leftOut, countedElsewhere, unattributed, currency } = entry;
  if (!controlTotal) return entry.rounding;
  const terms = [rows, leftOut, countedElsewhere, unattributed].map((term) =>
    roundMoney(term ?? ZERO, currency),
  );
  return roundMoney(controlTotal, currency).minus(sum(terms));
}

function summaryTable(rows: readonly AccountRow[]): Table {
  const groups = [
    ...groupBy(rows, (row) => [row.team, row.provider, row.currency].join('\n')).values(),
  ].map((own) => {
    const [{ team, provider, currency }] = own;
    const known = own.flatMap((row) => row.total ?? []);
    const total = known.length > 0 ? sum(known) : undefined;
    // Last month is comparable only if every account that spends now is known in both.
    const comparable = own.every((row) => row.total && (row.previous ?? row.total.eq(0)));
    const earlier = own.flatMap((row) => row.previous ?? []);
    const previous = comparable && earlier.length > 0 ? sum(earlier) : undefined;
    return { team, provider, currency, accounts: own.length, total, previous };
  });
  return tableOf('By team and cloud', groups, [
    textField('Team', (group) => group.team),
    textField('Cloud Provider', (group) => group.provider),
    {
      name: 'Accounts',
      kind: 'number',
      cell: (group) => ({ kind: 'number', value: decimal(group.accounts), places: 0 }),
    },
    moneyField('Total', (group) => group.total),
    moneyField('Previous', (group) => group.previous),
    percentField(
      'Change %',
      ({ total, previous }) => total && previous && percentOf(total.minus(previous), previous),
    ),
    textField('Currency', (group) => group.currency),
  ]);
}
