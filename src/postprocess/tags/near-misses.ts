import { distance } from 'fastest-levenshtein';
import type { TagRule } from '../../model/tag-policy.js';
import { faultOf } from './values.js';

const SHORTEST_ABBREVIATION = 3;
const LETTERS_PER_SLIP = 4;
const MOST_SLIPS = 2;

/** The policy's key that an unknown one was meant to be. */
export function keyMeant(written: string, keys: readonly string[]): string | undefined {
  const withoutNamespace = (key: string) => key.slice(key.lastIndexOf(':') + 1);
  return nearest(keys, (key) =>
    // Under two different namespaces, one name is two tags.
    Math.min(
      slips(written, key),
      slips(written, withoutNamespace(key)),
      key.includes(':') || written.startsWith('aws:')
        ? Infinity
        : slips(withoutNamespace(written), key),
    ),
  );
}

/** The passing value that a failing one was meant to be. */
export function valueMeant(written: string, rule: TagRule): string | undefined {
  const trimmed = written.trim();
  const passes = (value: string) => faultOf(value, rule) === undefined;
  return rule.values
    ? nearest(rule.values.filter(passes), (value) => slips(written, value))
    : [trimmed, trimmed.toLowerCase(), trimmed.toUpperCase()].find(passes);
}

/** With two equally near, an alias would be a guess. */
function nearest(choices: readonly string[], gapTo: (choice: string) => number) {
  const gaps = choices.map(gapTo);
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  const best = choices.filter((_, index) => gaps[index] === least);
  return least < Infinity && best.length === 1 ? best[0] : undefined;
}

/** 0 for a difference in case or punctuation only; Infinity for another word. */
function slips(written: string, meant: string): number {
  const [a, b] = [lettersOf(written), lettersOf(meant)];
  // Cost001 is not a misspelt Cost002, and an alias between them would move money.
  if (a === '' || digitsOf(written) !== digitsOf(meant)) return Infinity;
  const edits = distance(a, b);
  const count = edits === 2 && sorted(a) === sorted(b) ? 1 : edits;
  if (count <= Math.min(MOST_SLIPS, Math.floor(b.length / LETTERS_PER_SLIP))) return count;
  const abbreviates = a.length >= SHORTEST_ABBREVIATION && b.startsWith(a);
  return abbreviates ? MOST_SLIPS + 1 : Infinity;
}

function lettersOf(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

function digitsOf(text: string): string {
  return text.match(/\d+/g)?.join(' ') ?? '';
}

function sorted(text: string): string {
  return Array.from(text).sort().join('');
}
