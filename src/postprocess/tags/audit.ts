import { accountKey, bareId, UNASSIGNED_TEAM } from '../../model/account.js';
import { compareText, groupBy } from '../../model/collections.js';
import { type Decimal, decimal, percentOf, sumOf } from '../../model/decimal.js';
import type { DetailLine } from '../../model/detail.js';
import { SEVERITIES } from '../../model/finding.js';
import type { Policy } from '../../model/policy.js';
import type { CostLine, SourcedStatement } from '../../model/statement.js';
import type { Compliance, TagAudit } from '../../model/tag-policy.js';
import { createAccountBook } from '../assign-teams.js';
import { chooseSources } from '../choose-sources.js';
import type { Claim } from '../claims.js';
import { type JudgedLine, policyFindings } from './findings.js';
import { createJudge, type TagPolicy } from './judge.js';

export interface AuditInput extends Pick<TagAudit, 'months' | 'costType' | 'findings'> {
  readonly statements: readonly (SourcedStatement & { readonly lines: readonly DetailLine[] })[];
  readonly policy: Policy;
  readonly tagPolicy: TagPolicy;
}

const JUST_UNDER_ALL = decimal('99.9');

/** Holds every line against the tag policy, and adds up what is wrong by money. */
export function auditTags(input: AuditInput): TagAudit {
  const { months, costType, policy, tagPolicy } = input;
  const choices = [...groupBy(input.statements, ({ month }) => month).values()].map((own) =>
    chooseSources(own),
  );
  const lines = judgedLines(
    input,
    choices.flatMap(({ counted }) => counted),
  );
  const checked = lines.filter(({ keys }) => keys.length > 0);
  const byKey = checked.flatMap(({ keys, problems, amount, currency }) =>
    keys.map((key) => ({ key, amount, currency, problems: problems.filter((p) => p.key === key) })),
  );
  const nearMisses = checked.flatMap(({ nearMisses: own, amount, currency }) =>
    own.map((miss) => ({ ...miss, amount, currency })),
  );
  const apart = lines.flatMap(({ untaggable: reason, amount, currency }) =>
    reason ? { reason, amount, currency } : [],
  );
  const findings = [
    ...input.findings,
    ...choices.flatMap((choice) => choice.findings),
    ...policyFindings(lines, tagPolicy.rules, policy),
  ];

  return {
    months,
    costType,
    totals: ranked(
      lines,
      () => [],
      (own) => ({
        ...complianceOf(own),
        uncovered: sumOf(own.filter(({ keys, untaggable }) => keys.length === 0 && !untaggable)),
        untaggable: sumOf(own.filter(({ untaggable }) => untaggable)),
        total: sumOf(own),
      }),
    ),
    teams: ranked(
      checked,
      ({ team }) => [team],
      (own) => ({ team: own[0].team, ...complianceOf(own) }),
    ),
    services: ranked(
      checked,
      ({ line }) => [line.provider, line.service],
      (own) => ({
        provider: own[0].line.provider,
        service: own[0].line.service,
        ...complianceOf(own),
      }),
    ),
    keys: ranked(
      byKey,
      ({ key }) => [key],
      (own) => ({
        key: own[0].key,
        missing: sumOf(own.filter(({ problems }) => problems.some(({ value }) => !value))),
        invalid: sumOf(own.filter(({ problems }) => problems.some(({ value }) => value))),
        ...complianceOf(own),
      }),
    ),
    resources: ranked(
      checked.filter(({ problems }) => problems.length > 0),
      ({ line }) => [accountKey(line), line.service, line.resource ?? ''],
      failingResource,
    ),
    nearMisses: ranked(nearMisses, ({ kind, key, written }) => [kind, key, written], added),
    untaggable: ranked(apart, ({ reason }) => [reason], added),
    findings: [...new Map(findings.map((own) => [own.message, own])).values()].sort(
      (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
    ),
  };
}

/** Each account is counted from one source a month, and has its team, as in the sheet. */
function judgedLines(
  { statements, policy, tagPolicy }: AuditInput,
  claims: readonly Claim[],
): JudgedLine[] {
  const book = createAccountBook(policy, claims);
  const teams = new Map<CostLine, string>();
  for (const claim of claims)
    for (const line of claim.lines) teams.set(line, book.teamOf(claim) ?? UNASSIGNED_TEAM);

  const judge = createJudge(tagPolicy);
  return statements
    .flatMap(({ lines }): readonly DetailLine[] => lines)
    .flatMap((line) => {
      const { amount, currency } = line;
      const team = teams.get(line);
      if (team === undefined || amount.eq(0)) return [];
      return { line, team, amount, currency, ...judge(line, team) };
    });
}

type Checked = Pick<JudgedLine, 'amount' | 'currency' | 'problems'> &
  Partial<Pick<JudgedLine, 'keys'>>;

function complianceOf(items: readonly [Checked, ...Checked[]]): Compliance {
  const checked = items.filter(({ keys }) => keys?.length !== 0);
  const failing = sumOf(checked.filter(({ problems }) => problems.length > 0));
  const compliant = sumOf(checked).minus(failing);
  const share = percentOf(compliant, compliant.plus(failing));
  return {
    currency: items[0].currency,
    compliant,
    failing,
    share: failing.gt(0) && share?.gt(JUST_UNDER_ALL) ? JUST_UNDER_ALL : share,
  };
}

function failingResource(own: readonly [JudgedLine, ...JudgedLine[]]) {
  const [{ line, team, currency }] = own;
  const { provider, service, resource } = line;
  const problems = [
    ...groupBy(
      own.flatMap((one) => one.problems),
      ({ message }) => message,
    ),
  ]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, [problem]]) => problem);
  const accountId = bareId(line);
  return { provider, accountId, team, service, resource, problems, currency, amount: sumOf(own) };
}

function added<Item extends { readonly amount: Decimal }>(own: readonly [Item, ...Item[]]): Item {
  return { ...own[0], amount: sumOf(own) };
}

type Weighed = { readonly amount: Decimal } | { readonly failing: Decimal };

/** A row for each name and currency, dearest first within a currency. */
function ranked<Item extends { readonly currency: string }, Row extends Weighed>(
  items: readonly Item[],
  nameOf: (item: Item) => readonly string[],
  rowOf: (own: readonly [Item, ...Item[]]) => Row,
): Row[] {
  const weightOf = (row: Weighed) => ('failing' in row ? row.failing : row.amount);
  return [...groupBy(items, (item) => [item.currency, ...nameOf(item)].join('\n'))]
    .map(([name, own]) => ({ name, currency: own[0].currency, row: rowOf(own) }))
    .sort(
      (a, b) =>
        compareText(a.currency, b.currency) ||
        weightOf(b.row).cmp(weightOf(a.row)) ||
        compareText(a.name, b.name),
    )
    .map(({ row }) => row);
}
