import { groupBy, unique } from '../../../model/collections.js';
import { UsageError } from '../../../model/errors.js';
import { addMonths, type Month, monthOf } from '../../../model/month.js';
import { listed } from '../../../model/wording.js';
import type { DraftRule, Rule } from './rules.js';

export const MOST_CATEGORIES = 50;
const MOST_RULES = 500;
const MOST_RULES_IN_CONSOLE = 100;
const LONGEST_NAME = 50;
const MOST_MONTHS_BACK = 12;

/** The nearest text that AWS takes as a name or a value. */
function cleaned(text: string): string {
  const allowed = text
    .normalize('NFC')
    .replace(/\s/g, ' ')
    .replace(/[^\p{L}\p{N} \-_]/gu, '_')
    .trim();
  return Array.from(allowed).slice(0, LONGEST_NAME).join('').trim() || '_';
}

/** For what the user typed, which is refused and not changed. */
export function requireName(what: string, name: string): void {
  if (name === cleaned(name)) return;
  throw new UsageError(
    `AWS does not take ${JSON.stringify(name)} as ${what}: it allows 1 to ${String(LONGEST_NAME)} letters, digits, ` +
      `spaces, - and _, with no space at either end. Try "${cleaned(name)}".`,
  );
}

export function requireEffectiveMonth(month: Month, now: Date): void {
  const earliest = addMonths(monthOf(now), -MOST_MONTHS_BACK);
  if (month >= earliest) return;
  throw new UsageError(
    `AWS applies rules at most ${String(MOST_MONTHS_BACK)} months back. Give -month ${earliest} or later.`,
  );
}

/** The rules as AWS takes them, and what the user should know of the changes made for that. */
export function withinLimits(
  drafts: readonly DraftRule[],
  { merge = false }: { readonly merge?: boolean | undefined },
): { rules: Rule[]; notes: string[] } {
  if (drafts.length > MOST_RULES) {
    throw new UsageError(
      `that takes ${String(drafts.length)} rules, and AWS allows ${String(MOST_RULES)} in a category. ` +
        'Use fewer teams, codes or tag keys, or a smaller depth.',
    );
  }
  const named = drafts.flatMap(({ rule: { Value }, origin }) =>
    Value === undefined ? [] : { origin: origin ?? Value, written: Value, value: cleaned(Value) },
  );
  const collisions = [...groupBy(named, ({ value }) => value)].flatMap(([value, own]) => {
    const origins = unique(own.map(({ origin }) => origin));
    return origins.length > 1 ? `${listed(origins)} collide as "${value}".` : [];
  });
  if (collisions.length > 0 && !merge) {
    const remedy = 'AWS would add their spend together. Rename them, or accept that with --merge.';
    throw new UsageError([...collisions, remedy].join('\n'));
  }
  const renamed = named
    .filter(({ written, value }) => written !== value)
    .map(({ written, value }) => `"${written}" becomes "${value}", to fit AWS's limits on values.`);
  const tooManyToEdit = `AWS's console cannot edit a category of over ${String(MOST_RULES_IN_CONSOLE)} rules.`;
  return {
    rules: drafts.map(({ rule }) =>
      rule.Value === undefined ? rule : { ...rule, Value: cleaned(rule.Value) },
    ),
    notes: [
      ...unique(renamed),
      ...collisions,
      ...(drafts.length > MOST_RULES_IN_CONSOLE ? [tooManyToEdit] : []),
    ],
  };
}
