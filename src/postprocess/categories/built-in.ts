import aws from './rules/aws.json' with { type: 'json' };
import { wildcardMatcher } from './wildcard.js';

/** A FOCUS service category, or `Support`, to the names, codes and `*` patterns that belong to it. */
type Rules = Readonly<Record<string, readonly string[]>>;

const RULES: ReadonlyMap<string, Rules> = new Map([['Amazon', aws]]);

/** The category of the first of `names` that a rule knows. */
export function builtInCategory(provider: string, names: readonly string[]): string | undefined {
  const rules = Object.entries(RULES.get(provider) ?? {});
  return names
    .map(
      (name) =>
        rules.find(([, patterns]) =>
          patterns.some((pattern) => wildcardMatcher(pattern)(name)),
        )?.[0],
    )
    .find(Boolean);
}
