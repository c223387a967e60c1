import { parseDecimal } from '../../model/decimal.js';
import type { TagRule, TagType } from '../../model/tag-policy.js';
import { listed } from '../../model/wording.js';

const MOST_VALUES_NAMED = 5;

const TYPES: Record<TagType, readonly [description: string, fits: (value: string) => boolean]> = {
  text: ['text', () => true],
  integer: ['a whole number', (value) => /^-?\d+$/.test(value)],
  number: ['a number', (value) => parseDecimal(value) !== undefined],
  boolean: ['true or false', (value) => /^(true|false)$/.test(value)],
  date: ['a date such as 2024-08-31', isDate],
  email: ['an email address', (value) => /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/.test(value)],
};

/** What is wrong with a value, to follow `env "prod" `; undefined if it passes. */
export function faultOf(value: string, { type, values, pattern }: TagRule): string | undefined {
  const [description, fits] = TYPES[type ?? 'text'];
  if (values && !values.includes(value))
    return `is not an allowed value (${listed(values, MOST_VALUES_NAMED)})`;
  if (!fits(value)) return `is not ${description}`;
  return pattern && !pattern.whole.test(value) ? `does not match ${pattern.text}` : undefined;
}

function isDate(value: string): boolean {
  // Parsing alone would let 30 February roll over into March.
  const time = /^\d{4}-\d\d-\d\d$/.test(value) ? Date.parse(value) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(value);
}
