import { accountKey } from '../model/account.js';
import { compareText, groupBy } from '../model/collections.js';
import { apportion, type Decimal, sum, ZERO } from '../model/decimal.js';
import type { Finding } from '../model/finding.js';
import { minorPlaces } from '../model/money.js';
import type { SharedAccount } from '../model/policy.js';
import type { AccountRow, TeamCost } from '../model/report.js';

type Entry = Omit<TeamCost, 'total'>;

/** Each team's own rows plus its part of the shared accounts. The totals sum to the rows. */
export function teamCosts(rows: readonly AccountRow[], shared: readonly SharedAccount[]) {
  const findings: Finding[] = [];
  const warn = (message: string) =>
    findings.push({ code: 'shared-cost', severity: 'warning', message });

  const rules = new Map<AccountRow, SharedAccount>();
  for (const rule of shared) {
    const own = rows.filter(
      (row) => accountKey(row) === accountKey({ ...row, accountId: rule.account }),
    );
    if (own.length === 0)
      warn(
        `report.shared names ${rule.account}, which has no row, so nothing is split. Check the id, and list the account.`,
      );
    if (own.some((row) => rules.has(row)))
      warn(`report.shared names ${rule.account} twice, and the last is used. Remove one.`);
    for (const row of own) rules.set(row, rule);
    for (const team of rule.split === 'proportional' ? [] : Object.keys(rule.split)) {
      if (rows.some((row) => row.team === team)) continue;
      warn(
        `report.shared gives part of ${rule.account} to "${team}", a team with no accounts. Check its spelling.`,
      );
    }
  }

  const directOf = ({ team, currency, total }: AccountRow): Entry[] =>
    total ? [{ team, currency, direct: total, shared: ZERO }] : [];
  const direct = merge(rows.filter((row) => !rules.has(row)).flatMap(directOf));
  const shares = [...rules].flatMap(([row, rule]): Entry[] => {
    const { total, currency } = row;
    if (!total) return [];
    const weights: [string, Decimal][] =
      rule.split === 'proportional'
        ? direct
            .filter((cost) => cost.currency === currency && cost.direct.gt(0))
            .map((cost) => [cost.team, cost.direct])
        : Object.entries(rule.split);
    if (weights.length === 0) {
      warn(
        `No team has spend of its own in ${currency} to split ${rule.account} by, so it stays with ${row.team}. Give it percentages.`,
      );
      return directOf(row);
    }
    const whole = sum(weights.map(([, weight]) => weight));
    const parts = apportion(
      weights.map(([, weight]) => total.times(weight).div(whole)),
      minorPlaces(currency),
      total,
    );
    return weights.map(([team], index) => ({
      team,
      currency,
      direct: ZERO,
      shared: parts[index] ?? ZERO,
    }));
  });
  return { teams: merge([...direct, ...shares]), findings };
}

function merge(entries: readonly Entry[]): TeamCost[] {
  return [...groupBy(entries, ({ team, currency }) => `${team}\n${currency}`)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]) => {
      const [{ team, currency }] = group;
      const direct = sum(group.map((entry) => entry.direct));
      const shared = sum(group.map((entry) => entry.shared));
      return { team, currency, direct, shared, total: direct.plus(shared) };
    });
}
