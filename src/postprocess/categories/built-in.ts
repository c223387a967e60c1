import aws from './rules/aws.json' with { type: 'json' };
import azure from './rules/azure.json' with { type: 'json' };
import gcp from './rules/gcp.json' with { type: 'json' };
import ibm from './rules/ibm.json' with { type: 'json' };
import oracle from './rules/oracle.json' with { type: 'json' };
import { wildcardMatcher } from './wildcard.js';

/** A FOCUS service category, `Support` or `Tax`, to the names, codes and `*` patterns that belong to it. */
type RuleFile = Readonly<Record<string, readonly string[]>>;

const RULE_FILES = new Map<string, RuleFile>(
  Object.entries({ Amazon: aws, Azure: azure, GCP: gcp, IBM: ibm, Oracle: oracle }),
);

// "Cloud" goes only as a word of its own: CloudWatch and CloudFront keep theirs.
const VENDOR_PREFIX = /^((amazon|aws|microsoft|azure|google|gcp|ibm)[ .]*)*(cloud[ -](?=.))?/;

const compiled = new Map<string, ReturnType<typeof compile>>();

/** The category of the first of `names` that a rule knows. */
export function builtInCategory(provider: string, names: readonly string[]): string | undefined {
  const rules = compiled.get(provider) ?? compile(RULE_FILES.get(provider) ?? {});
  compiled.set(provider, rules);
  return names
    .map(essence)
    .map((name) => rules.find(({ matches }) => matches(name))?.category)
    .find(Boolean);
}

/** Whole names first, then patterns from the longest, so that the most exact rule wins. */
function compile(file: RuleFile) {
  return Object.entries(file)
    .flatMap(([category, names]) => names.map((name) => ({ category, pattern: essence(name) })))
    .sort(
      (a, b) =>
        Number(a.pattern.includes('*')) - Number(b.pattern.includes('*')) ||
        b.pattern.length - a.pattern.length,
    )
    .map(({ category, pattern }) => ({ category, matches: wildcardMatcher(pattern) }));
}

/** `AWS Lambda`, `AWSLambda` and `Lambda` are one service, as are `Cloud SQL` and `GCP SQL`. */
function essence(name: string): string {
  return name
    .toLowerCase()
    .replace(VENDOR_PREFIX, '')
    .replace(/[^a-z0-9*]/g, '');
}
