import { type Decimal, plain } from '../model/decimal.js';
import type { AccountRow, Report } from '../model/report.js';
import type { OutputFile } from './sink.js';

const FORMAT_VERSION = 1;

export const files: readonly OutputFile[] = [
  { name: (month) => `output-${month}.json`, render: (report) => toJson(report) },
];

/** Amounts are decimal strings, and whatever is unknown is null. */
function toJson(report: Report): string {
  const withNulls = (key: string, value: unknown) =>
    key === 'currency' && value === '' ? null : (value ?? null);
  return `${JSON.stringify(reportData(report), withNulls, 2)}\n`;
}

/** The report as plain data: the JSON output, and what the library returns. */
export function reportData(report: Report) {
  return {
    formatVersion: FORMAT_VERSION,
    month: report.month,
    costType: report.costType,
    status: report.status,
    totals: report.totals.map(({ currency, amount }) => ({ currency, total: plain(amount) })),
    accounts: report.rows.map(accountEntry),
    teams: report.teams.map(({ team, currency, direct, shared, total }) => ({
      team,
      currency,
      ...amounts({ direct, shared, total }),
    })),
    leftOut: report.leftOut.map(
      ({ provider, accountId, accountName, source, currency, amount }) => ({
        provider,
        id: accountId,
        name: accountName,
        source,
        currency,
        total: plain(amount),
      }),
    ),
    reconciliation: report.reconciliation.map((entry) => {
      const {
        source,
        currency,
        state,
        controlTotal,
        rows,
        leftOut,
        countedElsewhere,
        unattributed,
        rounding,
      } = entry;
      return {
        source,
        currency,
        state,
        ...amounts({ controlTotal, rows, leftOut, countedElsewhere, unattributed, rounding }),
      };
    }),
    restatements: report.restatements.map(
      ({ month, source, provider, accountId, currency, before, after, services }) => ({
        month,
        source,
        provider,
        id: accountId,
        currency,
        ...amounts({ before, after }),
        services: services.map(({ service, amount }) => ({ service, amount: plain(amount) })),
      }),
    ),
    rates: report.rates.map(({ month, from, to, rate }) => ({
      month,
      from,
      to,
      rate: plain(rate),
    })),
    findings: report.findings.map(({ code, severity, source, account, money, message }) => ({
      code,
      severity,
      source,
      provider: account?.provider,
      account: account?.accountId,
      ...amounts({ amount: money?.amount }),
      currency: money?.currency,
      message,
    })),
  };
}

function accountEntry(row: AccountRow) {
  const { provider, team, payerId, costCenter, source, currency, flag, note, status } = row;
  const { previous, changePercent, expected, deviation, deviationPercent } = row;
  return {
    provider,
    id: row.accountId,
    name: row.accountName,
    team,
    payerId,
    costCenter,
    source,
    currency,
    ...amounts({ total: row.exactTotal, roundedTotal: row.total }),
    categories: row.byCategory && amounts(Object.fromEntries(row.byCategory)),
    ...amounts({ previous, changePercent, expected, deviation, deviationPercent }),
    flag,
    note,
    status,
  };
}

type AsText<Values> = {
  [Name in keyof Values]: Values[Name] extends Decimal ? string : string | undefined;
};

function amounts<Values extends Readonly<Record<string, Decimal | undefined>>>(values: Values) {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, value && plain(value)]),
  ) as AsText<Values>;
}
