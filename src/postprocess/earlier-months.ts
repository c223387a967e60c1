import { compareText, groupBy } from '../model/collections.js';
import type { Finding } from '../model/finding.js';
import { addMonths, type Month } from '../model/month.js';
import type { SourcedStatement } from '../model/statement.js';
import { listed } from '../model/wording.js';
import { compareRows, type RowRules, spendRows } from './account-rows.js';
import { chooseSources } from './choose-sources.js';
import { ratesFor } from './convert.js';
import { type ComparedMonth, coverageKey } from './deviations/compare.js';
import { isUntied } from './reconcile.js';

/** Puts earlier statements through today's teams and rules, and finds the rates that `Previous` takes. */
export function earlierMonths(
  statements: readonly SourcedStatement[],
  month: Month,
  rules: RowRules,
) {
  const { policy, book } = rules;
  const answered = statements.filter(({ lines }) => lines.length > 0);
  const chosen = [...groupBy(answered, (statement) => statement.month)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([past, own]) => ({ past, counted: chooseSources(own).counted }));

  const months = chosen.map(({ past, counted }): ComparedMonth => {
    const rows = spendRows(counted, past, rules).sort(compareRows);
    return {
      month: past,
      rows,
      atTodaysRates: policy.currency ? spendRows(counted, month, rules) : rows,
      covered: new Set(
        counted.map(({ statement, provider }) => coverageKey(statement.source.name, provider)),
      ),
    };
  });

  const lastMonth = addMonths(month, -1);
  const lastClaims = chosen.find(({ past }) => past === lastMonth)?.counted ?? [];
  const lastLines = lastClaims.filter((claim) => book.teamOf(claim)).flatMap(({ lines }) => lines);
  const { used, missing } = ratesFor(lastLines, lastMonth, policy);
  const findings: Finding[] = [];
  if (missing.length > 0) {
    const message = `There is no rate for ${listed(missing)} in ${lastMonth}, so Previous is empty for those accounts. Add it under report.rates.`;
    findings.push({ code: 'earlier-rate-missing', severity: 'note', message });
  }
  for (const { source } of answered.filter((own) => own.month === lastMonth && isUntied(own))) {
    findings.push({
      code: 'previous-not-tied',
      severity: 'warning',
      source: source.name,
      message: `${source.name} does not tie out in ${lastMonth}, so Previous and Expected may be off. Run -month ${lastMonth} to see the gap.`,
    });
  }
  return { months, rates: used, findings };
}
