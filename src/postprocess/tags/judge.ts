import { remembered } from '../../model/collections.js';
import type { DetailLine } from '../../model/detail.js';
import type { Charge, CostLine } from '../../model/statement.js';
import { type TagAliases, tagRespeller } from '../../model/tag-aliases.js';
import type { NearMiss, TagProblem, TagRule } from '../../model/tag-policy.js';
import { createCategorizer } from '../categories/categorize.js';
import { wildcardMatcher } from '../categories/wildcard.js';
import { keyMeant, valueMeant } from './near-misses.js';
import { faultOf } from './values.js';

export interface TagPolicy {
  readonly rules: readonly TagRule[];
  readonly aliases?: TagAliases | undefined;
  /** Services, as in a rule. */
  readonly untaggable: readonly string[];
}

export interface Verdict {
  /** Why the line cannot carry tags; if given, no key covers it. */
  readonly untaggable?: string;
  /** The keys that cover it. */
  readonly keys: readonly string[];
  /** Those of them that it has. */
  readonly present: readonly string[];
  readonly problems: readonly TagProblem[];
  readonly nearMisses: readonly NearMiss[];
}

const UNTAGGABLE_CHARGES: Record<Exclude<Charge, 'usage'>, string> = {
  tax: 'Tax',
  credit: 'Credits, refunds and discounts',
  refund: 'Credits, refunds and discounts',
  discount: 'Credits, refunds and discounts',
  purchase: 'Commitments and other purchases',
  adjustment: 'Adjustments',
};

export function serviceMatcher(patterns: readonly string[]): (line: CostLine) => boolean {
  const matchers = patterns.map(wildcardMatcher);
  return ({ service, serviceCode = service }) =>
    matchers.some((matches) => matches(service) || matches(serviceCode));
}

/** Gives a function that holds one line of a team against the policy. */
export function createJudge(policy: TagPolicy): (line: DetailLine, team: string) => Verdict {
  const tagsOf = tagReader(policy);
  const whyUntaggable = untaggableReasons(policy.untaggable);
  const allKeys = policy.rules.map(({ key }) => key);
  const policyKeyFor = remembered((key) => (allKeys.includes(key) ? key : keyMeant(key, allKeys)));
  const checks = policy.rules.map((rule) => ({
    rule,
    coversService: serviceMatcher(rule.services ?? ['*']),
    teams: rule.teams?.map((team) => team.toLowerCase()),
    checkValue: remembered((value) => checkValue(value, rule)),
  }));

  return (line, team) => {
    const untaggable = whyUntaggable(line);
    if (untaggable) return { untaggable, keys: [], present: [], problems: [], nearMisses: [] };
    const tags = tagsOf(line);
    const covering = checks.filter(
      ({ teams, coversService }) =>
        (teams?.includes(team.toLowerCase()) ?? true) && coversService(line),
    );
    const results = covering.map(({ rule: { key, mandatory }, checkValue }): KeyResult => {
      const value = tags.get(key);
      if (value !== undefined) return checkValue(value);
      const written = [...tags.keys()].find((other) => policyKeyFor(other) === key);
      return {
        ...(mandatory && { problem: { key, message: `${key} is missing` } }),
        ...(written && { nearMiss: { kind: 'key', key, written, meant: key } }),
      };
    });
    const keys = covering.map(({ rule }) => rule.key);
    return {
      keys,
      present: keys.filter((key) => tags.has(key)),
      problems: results.flatMap(({ problem }) => problem ?? []),
      nearMisses: results.flatMap(({ nearMiss }) => nearMiss ?? []),
    };
  };
}

interface KeyResult {
  readonly problem?: TagProblem;
  readonly nearMiss?: NearMiss;
}

function checkValue(value: string, rule: TagRule): KeyResult {
  const { key } = rule;
  const fault = faultOf(value, rule);
  if (!fault) return {};
  const meant = valueMeant(value, rule);
  return {
    problem: { key, value, message: `${key} ${JSON.stringify(value)} ${fault}` },
    ...(meant && { nearMiss: { kind: 'value', key, written: value, meant } }),
  };
}

function untaggableReasons(services: readonly string[]): (line: CostLine) => string | undefined {
  const isListed = serviceMatcher(services);
  const categorizer = createCategorizer({});
  return (line) => {
    if (categorizer.columnOf(line) === 'Support') return 'Support';
    if (line.charge !== 'usage') return UNTAGGABLE_CHARGES[line.charge];
    if (isListed(line)) return line.service;
    // A Savings Plan's negation has no tags, and would cancel untagged spend that is real.
    return line.amount.lt(0) ? 'Negative usage' : undefined;
  };
}

/** A line's tags that have a value, as the policy spells them. */
function tagReader({ rules, aliases }: TagPolicy) {
  const respell = tagRespeller(aliases);
  const known = [...Object.values(aliases?.keys ?? {}).flat(), ...rules.map(({ key }) => key)];
  const bySnakeCase = new Map(known.map((key) => [snakeCase(key), key]));
  return ({ tags, snakeCaseTags }: DetailLine): ReadonlyMap<string, string> => {
    const restored = (key: string) => (snakeCaseTags ? (bySnakeCase.get(key) ?? key) : key);
    const filled = [...(tags ?? [])].filter(([, value]) => value.trim() !== '');
    return respell(new Map(filled.map(([key, value]) => [restored(key), value])));
  };
}

/** How AWS makes a column's name of a key: `org:costCentre` becomes `org_cost_centre`. */
function snakeCase(key: string): string {
  return key
    .replace(/[A-Z]/g, '_$&')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
}
