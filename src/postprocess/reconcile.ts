import { unique } from '../model/collections.js';
import { type Decimal, sum, sumOf, ZERO } from '../model/decimal.js';
import type { Finding } from '../model/finding.js';
import { formatMoney, type Money, NO_CURRENCY, roundMoney } from '../model/money.js';
import type { Reconciliation } from '../model/report.js';
import type { SourcedStatement, SourceFailure } from '../model/statement.js';
import type { Claim } from './claims.js';

/** Where each of a month's claims ended up. */
export interface Destinations {
  readonly rows: readonly Claim[];
  readonly leftOut: readonly Claim[];
  readonly countedElsewhere: readonly Claim[];
}

/** Ties each source to its own total, in the currency that it bills in. */
export function reconcile(
  statements: readonly SourcedStatement[],
  failures: readonly SourceFailure[],
  destinations: Destinations,
): Reconciliation[] {
  const answered = statements.flatMap((statement) => {
    const stated = [...statement.lines, ...(statement.control?.totals ?? [])];
    const currencies = unique(stated.map(({ currency }) => currency)).sort();
    return (currencies.length > 0 ? currencies : [NO_CURRENCY]).map((currency) =>
      reconcileCurrency(statement, currency, destinations),
    );
  });
  const failed = failures.map(({ source }) => ({
    source: source.name,
    currency: NO_CURRENCY,
    state: 'failed' as const,
  }));
  return [...answered, ...failed];
}

/** Its lines do not come to its own total. */
export function isUntied(statement: SourcedStatement): boolean {
  const nowhere = { rows: [], leftOut: [], countedElsewhere: [] };
  return reconcile([statement], [], nowhere).some(({ state }) => state === 'not tied');
}

function reconcileCurrency(
  statement: SourcedStatement,
  currency: string,
  destinations: Destinations,
): Reconciliation {
  const totalOf = (items: readonly Money[] = []) =>
    sumOf(items.filter((item) => item.currency === currency));
  const perAccount = (claims: readonly Claim[]) =>
    claims.filter((claim) => claim.statement === statement).map(({ lines }) => totalOf(lines));

  const exactRows = perAccount(destinations.rows);
  const rows = sum(exactRows.map((total) => roundMoney(total, currency)));
  const terms = {
    source: statement.source.name,
    currency,
    rows,
    leftOut: sum(perAccount(destinations.leftOut)),
    countedElsewhere: sum(perAccount(destinations.countedElsewhere)),
    rounding: sum(exactRows).minus(rows),
  };
  const { control } = statement;
  if (!control) return { ...terms, state: 'no total of its own' };

  const uncovered = totalOf(control.uncovered);
  const controlTotal = totalOf(control.totals).plus(uncovered);
  const gap = controlTotal.minus(totalOf(statement.lines));
  const isRounding =
    roundMoney(gap, currency).eq(0) || (control.tolerance?.gte(gap.abs()) ?? false);
  if (!isRounding) return { ...terms, controlTotal, unattributed: gap, state: 'not tied' };
  return {
    ...terms,
    controlTotal,
    unattributed: ZERO,
    rounding: terms.rounding.plus(gap),
    state: uncovered.eq(0) ? 'tied' : 'partly checked',
  };
}

export function reconciliationFindings(
  reconciliation: readonly Reconciliation[],
  statements: readonly SourcedStatement[],
  failures: readonly SourceFailure[],
): Finding[] {
  const untied = reconciliation.filter(({ state }) => state === 'not tied');
  return [
    ...failures.map(({ source, message }): Finding => ({
      code: 'source-failed',
      severity: 'error',
      source: source.name,
      message: `${source.name} failed, so this month is partial: ${message}`,
    })),
    ...untied.flatMap(({ source, currency, controlTotal, unattributed }) =>
      controlTotal && unattributed
        ? [notTied(source, controlTotal, { amount: unattributed, currency })]
        : [],
    ),
    ...statements
      .filter(
        ({ lines, findings, source }) =>
          lines.length + findings.length === 0 && source.kind !== 'manual',
      )
      .map(({ source, month }): Finding => ({
        code: 'empty-month',
        severity: 'warning',
        source: source.name,
        message: `${source.name} reports no spend at all for ${month}. Check the month, the scope and that billing data is switched on.`,
      })),
  ];
}

function notTied(source: string, controlTotal: Decimal, gap: Money): Finding {
  const money = (amount: Decimal) => formatMoney({ amount, currency: gap.currency });
  return {
    code: 'not-tied',
    severity: 'error',
    source,
    money: gap,
    message:
      `${source} does not tie out: its own total is ${money(controlTotal)} and its accounts add up to ` +
      `${money(controlTotal.minus(gap.amount))}, which leaves ${money(gap.amount)} unattributed. ` +
      'Run again; if the gap stays, look on the invoice for charges that belong to no account.',
  };
}
