import { compareText, groupBy } from '../../model/collections.js';
import { sumOf } from '../../model/decimal.js';
import type { Finding } from '../../model/finding.js';
import { formatMoney } from '../../model/money.js';
import type { ReportLine } from '../../model/report.js';
import type { Categorizer } from './categorize.js';

/** Names each service that went to Other for want of a rule. */
export function unknownServiceFindings(
  lines: readonly ReportLine[],
  categorizer: Categorizer,
): Finding[] {
  const unknown = lines.filter(
    (line) => !line.amount.eq(0) && categorizer.columnOf(line) === undefined,
  );
  return [
    ...groupBy(unknown, ({ provider, service, currency }) =>
      [provider, service, currency].join('\n'),
    ),
  ]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]) => {
      const [{ provider, service, currency }] = group;
      const money = { amount: sumOf(group), currency };
      return {
        code: 'uncategorized-service',
        severity: 'note',
        money,
        message: `${provider} service "${service}" (${formatMoney(money)}) has no category rule and is under Other. To move it, name it in report.categories.`,
      };
    });
}
