import { accountKey } from '../model/account.js';
import { type CostType, isQuantity } from '../model/cost-type.js';
import { ZERO } from '../model/decimal.js';
import { RunError } from '../model/errors.js';
import { type Finding, SEVERITIES } from '../model/finding.js';
import { LIMITS } from '../model/limits.js';
import { NO_CURRENCY, totalsByCurrency } from '../model/money.js';
import { addMonths, type Month } from '../model/month.js';
import type { Policy } from '../model/policy.js';
import type { Report } from '../model/report.js';
import type { SourcedStatement, SourceFailure } from '../model/statement.js';
import { compareRows, spendRows } from './account-rows.js';
import { createAccountBook } from './assign-teams.js';
import { createCategorizer } from './categories/categorize.js';
import { unknownServiceFindings } from './categories/unknown-services.js';
import { chooseSources } from './choose-sources.js';
import { requireRates } from './convert.js';
import { compareRowsWithHistory } from './deviations/compare.js';
import { earlierMonths } from './earlier-months.js';
import { idleRows } from './idle-rows.js';
import { leftOutAccounts, leftOutFindings } from './left-out.js';
import { reconcile, reconciliationFindings } from './reconcile.js';
import { type Repull, restatementFinding, restatementsOf } from './restatements.js';
import { teamCosts } from './shared-cost.js';
import { canonicalTable } from './tables/canonical.js';
import { cloudabilityLayout, costExplorerLayout } from './tables/costpuller.js';
import { supportingTables } from './tables/supporting.js';

export interface ReportInput {
  readonly month: Month;
  readonly costType: CostType;
  readonly policy: Policy;
  readonly statements: readonly SourcedStatement[];
  /** The month has not ended. */
  readonly running?: boolean;
  readonly failures?: readonly SourceFailure[];
  /** The statements to compare with; absent when comparison is off. */
  readonly earlier?: readonly SourcedStatement[] | undefined;
  readonly repulls?: readonly Repull[];
  /** Found on the way here, to be reported with the rest. */
  readonly findings?: readonly Finding[];
}

/** Statements to a report. Pure: no I/O and no clock. */
export function buildReport(input: ReportInput): Report {
  const { month, costType, policy, statements, running = false, failures = [] } = input;
  const choice = chooseSources(statements);
  if (choice.counted.length > LIMITS.accounts) {
    throw new RunError(
      `${month} has ${String(choice.counted.length)} accounts, over the limit of ${String(LIMITS.accounts)}. Check that the account column is the right one, or narrow the scope.`,
    );
  }
  const book = createAccountBook(policy, choice.counted);
  const categorizer = createCategorizer(policy.categories);
  const rules = { policy, book, categorizer };
  const shown = choice.counted.filter((claim) => book.teamOf(claim) !== undefined);
  const unlisted = choice.counted.filter((claim) => book.teamOf(claim) === undefined);

  const rates = requireRates(
    shown.flatMap(({ lines }) => lines),
    month,
    policy,
  );
  const spending = spendRows(shown, month, rules);
  const earlier = earlierMonths(input.earlier ?? [], month, rules);
  const previous = earlier.months.find((past) => past.month === addMonths(month, -1))?.rows ?? [];
  const currency = isQuantity(costType) ? NO_CURRENCY : policy.currency;
  const idle = idleRows({ spending, statements, failures, previous, currency }, rules);
  const { rows, findings: deviations } = compareRowsWithHistory(
    [...spending, ...idle.rows].sort(compareRows),
    { month, running, earlier: input.earlier && earlier.months },
    rules,
  );

  const leftOut = leftOutAccounts(unlisted);
  const reconciliation = reconcile(statements, failures, {
    rows: shown,
    leftOut: unlisted,
    countedElsewhere: choice.displaced,
  });
  const shared = teamCosts(rows, policy.shared);
  const restated = (input.repulls ?? []).flatMap((repull) =>
    restatementsOf(repull)
      .filter((entry) => book.teamOf({ key: accountKey(entry), provider: entry.provider }))
      .map((entry) => ({ entry, finding: restatementFinding(entry, repull.before.settled) })),
  );
  const findings = [
    ...reconciliationFindings(reconciliation, statements, failures),
    ...statements.flatMap(({ source, findings: own }) =>
      own.map((finding) => ({ ...finding, source: source.name })),
    ),
    ...(input.findings ?? []),
    ...deviations,
    ...restated.map(({ finding }) => finding),
    ...choice.findings,
    ...book.findings,
    ...idle.findings,
    ...leftOutFindings(leftOut, policy.ownCostCenters),
    ...shared.findings,
    ...earlier.findings,
    ...unknownServiceFindings(
      spending.flatMap(({ lines }) => lines),
      categorizer,
    ),
  ].sort(mostSeriousFirst);

  const facts = {
    rows,
    teams: shared.teams,
    leftOut,
    reconciliation,
    restatements: restated.map(({ entry }) => entry),
    rates: [...rates, ...earlier.rates],
    findings,
  };
  const accounts = canonicalTable(month, rows, categorizer.columns);
  const onlyAws =
    rows.every((row) => row.provider === 'Amazon') &&
    !statements.some(({ source }) => source.kind === 'aggregator');
  return {
    ...facts,
    month,
    costType,
    status:
      failures.length === 0 && statements.every(({ settled }) => settled)
        ? 'settled'
        : 'provisional',
    categories: categorizer.columns,
    totals: totalsByCurrency(
      rows.flatMap((row) => (row.total ? [{ amount: row.total, currency: row.currency }] : [])),
    ),
    earlier: earlier.months.map((past) => ({ month: past.month, rows: past.rows })),
    tables: { accounts, ...supportingTables(facts) },
    inLayout(layout) {
      if (layout === 'canonical') return accounts;
      return layout === 'costpuller-aws' || (layout === 'costpuller' && onlyAws)
        ? costExplorerLayout(month, rows, [...book.listed.keys()])
        : cloudabilityLayout(month, rows);
    },
  };
}

function mostSeriousFirst(a: Finding, b: Finding): number {
  const size = ({ money }: Finding) => money?.amount.abs() ?? ZERO;
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || size(b).cmp(size(a));
}
