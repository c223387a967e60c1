import { z } from 'zod';
import { TAG_TYPES, type TagRule } from '../model/tag-policy.js';
import { oneOrMany, parsedText, section, text, TEXT_OR_NUMBER, trueOrFalse } from './fields.js';

// A stray space is one of the things that an alias puts right, so these are not trimmed.
const spelling = z.string().min(1, 'is empty. Remove it.').meta(TEXT_OR_NUMBER);
/** YAML reads a bare `true` as a switch, but a tag holds text. */
const orSwitch = (word: z.ZodString) => z.union([z.boolean().transform(String), word]);
const spellings = z.record(text, oneOrMany(orSwitch(spelling)));

function parsePattern(written: string): TagRule['pattern'] {
  // Unicode mode has \p{L}, but refuses harmless escapes such as \- and \_.
  for (const flags of ['u', '']) {
    try {
      const { source } = new RegExp(written, flags);
      return { text: written, whole: new RegExp(`^(?:${source})$`, flags) };
    } catch {
      continue;
    }
  }
  return undefined;
}

const PRESENCE = new Map([
  ['mandatory', { mandatory: true }],
  ['optional', { mandatory: false }],
]);

const rule = z.union([
  parsedText((word) => PRESENCE.get(word), 'mandatory or optional, or give it a rule'),
  section({
    mandatory: trueOrFalse
      .default(true)
      .describe('With false the tag may be absent, but must be right where it is there.'),
    type: z.enum(TAG_TYPES).optional(),
    values: oneOrMany(orSwitch(text)).optional().describe('The allowed values.'),
    pattern: parsedText(parsePattern, "a regular expression, such as 'CC-\\d{4}'")
      .optional()
      .describe('A regular expression that the whole value must match.'),
    teams: oneOrMany(text).optional().describe('The teams that it covers. Default: all.'),
    services: oneOrMany(text)
      .optional()
      .describe('The services that it covers: names, codes or * patterns. Default: all.'),
  }),
]);

export const tagsSchema = section({
  aliases: section({
    keys: spellings.optional().describe('A tag key, then its other spellings.'),
    values: z
      .record(text, spellings)
      .optional()
      .describe('A tag key, then a value, then its other spellings.'),
  }).optional(),
  policy: z
    .record(text, rule)
    .optional()
    .describe('A tag key, then mandatory, optional or its rule. "spendsheet tags" checks it.'),
  untaggable: oneOrMany(text)
    .optional()
    .describe('More services whose charges cannot carry tags: names, codes or * patterns.'),
});
