import type { CostCategoryRule } from '@aws-sdk/client-cost-explorer';
import { compareText, groupBy, unique } from '../../../model/collections.js';

export const RULE_VERSION = 'CostCategoryExpression.v1';

export type Rule = CostCategoryRule;

/** A rule whose `Value` is still as its owner wrote it. */
export interface DraftRule {
  readonly rule: Rule;
  /** What the value stands for, such as `the team "R&D"`. Two of these must not share a value. */
  readonly origin?: string;
}

export interface OwnedAccount {
  readonly id: string;
  readonly value: string;
  readonly origin: string;
}

export interface ProgramCode {
  readonly code: string;
  readonly name: string;
}

/** A rule for each owner. The order is fixed, so that the same accounts give the same rules. */
export function rulesByAccount(accounts: readonly OwnedAccount[]): DraftRule[] {
  return [...groupBy(accounts, ({ origin }) => origin).values()]
    .sort(([a], [b]) => compareText(a.value, b.value) || compareText(a.origin, b.origin))
    .map((own) => ({ origin: own[0].origin, rule: accountRule(own[0].value, own) }));
}

/** For each code, resources tagged with it and then accounts; last, whatever else the tags say. */
export function rulesByCode(
  chart: readonly ProgramCode[],
  keys: readonly string[],
  accounts: readonly { readonly id: string; readonly tags: ReadonlyMap<string, string> }[],
): DraftRule[] {
  const coded = chart.flatMap(({ code, name }) => {
    const Value = `${code} ${name}`.trim();
    const own = accounts.filter(({ tags }) =>
      keys.some((key) => tags.get(key)?.trim().endsWith(code)),
    );
    const byTag = keys.map((Key): Rule => ({
      Type: 'REGULAR',
      Value,
      Rule: { Tags: { Key, Values: [code], MatchOptions: ['ENDS_WITH'] } },
    }));
    const rules = own.length > 0 ? [...byTag, accountRule(Value, own)] : byTag;
    return rules.map((rule) => ({ rule, origin: `the code "${code}"` }));
  });
  const inherited = keys.map((DimensionKey): DraftRule => ({
    rule: { Type: 'INHERITED_VALUE', InheritedValue: { DimensionName: 'TAG', DimensionKey } },
  }));
  return [...coded, ...inherited];
}

/** The first match wins, so `3456` ahead of `123456` takes all of the latter's spend. */
export function hiddenCodes(chart: readonly ProgramCode[]): string[] {
  return chart.flatMap(({ code }, index) => {
    const ahead = chart.slice(0, index).find((other) => code.endsWith(other.code))?.code;
    return ahead === undefined
      ? []
      : `the code ${code} can never match, as it ends with the earlier code ${ahead}. Put it first in the chart.`;
  });
}

function accountRule(Value: string, accounts: readonly { readonly id: string }[]): Rule {
  const Values = unique(accounts.map(({ id }) => id)).sort(compareText);
  return { Type: 'REGULAR', Value, Rule: { Dimensions: { Key: 'LINKED_ACCOUNT', Values } } };
}
