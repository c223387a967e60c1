import { compareText, unique } from '../../../model/collections.js';
import type { Rule } from './rules.js';

export interface Definition {
  readonly rules: readonly Rule[];
  readonly defaultValue?: string | undefined;
}

/** What AWS assumes when a rule names no match option, and may spell out in its answer. */
const USUAL_MATCH: readonly unknown[] = ['EQUALS', 'CASE_SENSITIVE'];

/** A line for each thing that goes (`-`) or comes (`+`); none if the two mean the same. */
export function difference(before: Definition | undefined, after: Definition): string[] {
  const [old, fresh] = [before ? clausesOf(before) : [], clausesOf(after)];
  const [had, has] = [new Set(old), new Set(fresh)];
  const lines = [
    ...old.filter((clause) => !has.has(clause)).map((clause) => `- ${clause}`),
    ...fresh.filter((clause) => !had.has(clause)).map((clause) => `+ ${clause}`),
  ];
  const oldOrder = old.filter((clause) => has.has(clause));
  const reordered = fresh
    .filter((clause) => had.has(clause))
    .some((clause, index) => clause !== oldOrder[index]);
  // Rules that each name accounts of their own give the same result in any order.
  const accounts = after.rules.flatMap((rule) => accountsOf(rule) ?? []);
  const orderCounts = !after.rules.every(accountsOf) || unique(accounts).length < accounts.length;
  return reordered && orderCounts ? [...lines, '~ the order of the rules changes'] : lines;
}

/** Each account is a clause of its own, so that one move shows as two short lines. */
function clausesOf({ rules, defaultValue }: Definition): string[] {
  const clauses = rules.flatMap(
    (rule) =>
      accountsOf(rule)?.map((id) => `${rule.Value ?? ''}: account ${id}`) ?? describeRule(rule),
  );
  return unique(defaultValue ? [...clauses, `${defaultValue}: everything else`] : clauses);
}

function accountsOf({ Rule: expression }: Rule): string[] | undefined {
  const { Key, Values, MatchOptions = [] } = expression?.Dimensions ?? {};
  const isPlain = MatchOptions.every((option) => USUAL_MATCH.includes(option));
  return Key === 'LINKED_ACCOUNT' && isPlain ? Values?.toSorted(compareText) : undefined;
}

function describeRule({ Value = '', Rule: expression, InheritedValue }: Rule): string {
  if (InheritedValue) {
    const { DimensionName, DimensionKey = '' } = InheritedValue;
    return DimensionName === 'TAG'
      ? `the value of the tag ${DimensionKey}`
      : `the value of ${DimensionName ?? ''}`;
  }
  const { Key = '', Values = [], MatchOptions = [] } = expression?.Tags ?? {};
  return MatchOptions.filter((option) => option !== 'CASE_SENSITIVE').join() === 'ENDS_WITH'
    ? `${Value}: tag ${Key} ends with ${Values.map((ending) => `"${ending}"`).join(' or ')}`
    : `${Value}: ${JSON.stringify(expression)}`;
}
