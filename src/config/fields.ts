import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { parseDecimal } from '../model/decimal.js';
import { isSafeEndpoint } from '../model/endpoint.js';
import { parseCurrency } from '../model/money.js';
import { parseMonth } from '../model/month.js';

// Every YAML scalar reaches these as text, so that an id keeps its zeros and an amount its digits.
// A message follows the key's name: "accountid" + " is missing. Add it."

/** Editors see YAML's own types, in which `012` and `1.5` are numbers. */
export const TEXT_OR_NUMBER = { type: ['string', 'number'] };

export const text = z
  .string()
  .trim()
  .min(1, 'is empty. Give it a value, or remove it.')
  .meta(TEXT_OR_NUMBER);

/** Text that `parse` must accept. `wanted` completes "Write ...". Not for secrets: it quotes the value. */
export function parsedText<Value>(parse: (text: string) => Value | undefined, wanted: string) {
  return text.transform((written, check) => {
    const value = parse(written);
    if (value === undefined)
      check.addIssue(`is ${JSON.stringify(written.slice(0, 80))}. Write ${wanted}.`);
    return value ?? z.NEVER;
  });
}

export const amount = parsedText(parseDecimal, 'a plain number, such as 1200.50');

export const nonNegativeAmount = parsedText((written) => {
  const value = parseDecimal(written);
  return value?.gte(0) ? value : undefined;
}, 'a plain number that is 0 or more');

export const positiveAmount = parsedText((written) => {
  const value = parseDecimal(written);
  return value?.gt(0) ? value : undefined;
}, 'a plain number above 0');

export function wholeNumber(least: number, most: number) {
  return parsedText(
    (written) =>
      /^\d+$/.test(written) && +written >= least && +written <= most ? +written : undefined,
    `a whole number from ${String(least)} to ${String(most)}`,
  );
}

const SWITCH_WORDS = new Map([
  ['true', true],
  ['yes', true],
  ['false', false],
  ['no', false],
]);

export const trueOrFalse = z.union([
  z.boolean(),
  parsedText((written) => SWITCH_WORDS.get(written.toLowerCase()), 'true or false'),
]);

export const month = parsedText(parseMonth, 'a month, such as 2024-08');

export const currency = parsedText(parseCurrency, 'a three-letter currency code, such as USD');

/** A URL, or a bare host that stands for https. Comes out with no trailing slash. */
export const endpoint = text
  .transform((written) =>
    (written.includes('://') ? written : `https://${written}`).replace(/\/+$/, ''),
  )
  .refine(
    isSafeEndpoint,
    'must be an https address with no password in it (http only on loopback).',
  );

/** Always comes out as a list. */
export function oneOrMany<Item>(item: z.ZodType<Item>) {
  return z.union([z.array(item).min(1), item.transform((one) => [one])]);
}

/** A mapping that refuses unknown keys and suggests the nearest right one. */
export function section<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    // One line for each unknown key, as each is reported at its own place.
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys
            .map((key) => `is not a known key. ${suggestKey(key, Object.keys(shape))}`)
            .join('\n')
        : undefined,
  });
}

function suggestKey(key: string, known: readonly string[]): string {
  const written = key.toLowerCase().slice(0, 100);
  const lowered = known.map((name) => name.toLowerCase());
  const nearest = closest(written, lowered);
  return distance(written, nearest) <= Math.max(2, nearest.length / 3)
    ? `Did you mean ${known[lowered.indexOf(nearest)] ?? nearest}?`
    : `The keys here are ${known.join(', ')}.`;
}
