import { UNASSIGNED_TEAM } from '../../model/account.js';
import { groupBy } from '../../model/collections.js';
import type { DetailLine } from '../../model/detail.js';
import type { Finding } from '../../model/finding.js';
import { formatTotals, type Money } from '../../model/money.js';
import type { Policy } from '../../model/policy.js';
import type { TagRule } from '../../model/tag-policy.js';
import { serviceMatcher, type Verdict } from './judge.js';

export interface JudgedLine extends Verdict, Money {
  readonly line: DetailLine;
  readonly team: string;
}

/** Signs that a figure says more about the policy or the export than about the tags. */
export function policyFindings(
  lines: readonly JudgedLine[],
  rules: readonly TagRule[],
  policy: Policy,
): Finding[] {
  const teams = new Set(
    [UNASSIGNED_TEAM, ...(policy.listed ?? []).map(({ team }) => team)].map((team) =>
      team.toLowerCase(),
    ),
  );
  const checked = lines.filter(({ keys }) => keys.length > 0);
  const findings: Finding[] = [];
  const add = (code: string, severity: Finding['severity'], message: string) =>
    findings.push({ code, severity, message });

  for (const { key, teams: named = [], services = [], mandatory } of rules) {
    for (const team of named.filter((own) => !teams.has(own.toLowerCase()))) {
      const message = `The policy for ${key} names the team ${team}, which has no account. Check it against cloud_providers.`;
      add('policy-team-unknown', 'warning', message);
    }
    for (const service of services) {
      const matches = serviceMatcher([service]);
      if (lines.some(({ line }) => matches(line))) continue;
      const message = `The policy for ${key} names the service ${service}, which has no spend. If it should have, spell it as the bill does.`;
      add('policy-service-unused', 'note', message);
    }
    const amazon = checked.filter(
      (own) => own.line.provider === 'Amazon' && own.keys.includes(key),
    );
    if (mandatory && amazon.length > 0 && !amazon.some(({ present }) => present.includes(key))) {
      const message = `No AWS charge has the tag ${key}. A bill shows a tag only once it is activated as a cost allocation tag.`;
      add('tag-never-seen', 'note', message);
    }
  }
  for (const [provider, own] of groupBy(lines, ({ line }) => line.provider)) {
    const failing = own.filter(({ problems }) => problems.length > 0);
    if (failing.length === 0 || own.some(({ line }) => line.tags)) continue;
    const message = `No ${provider} charge has any tag, so ${formatTotals(failing)} counts as not complying. Check that the export includes tags.`;
    add('no-tags', 'warning', message);
  }
  if (checked.length === 0)
    add('nothing-checked', 'warning', 'The policy covers no spend. Check its teams and services.');
  return findings;
}
