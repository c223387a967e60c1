import { z } from 'zod';
import { oneOrMany, section, text } from './fields.js';

const spellings = z.record(text, oneOrMany(text));

export const tagsSchema = section({
  aliases: section({
    keys: spellings.optional().describe('A tag key, then its other spellings.'),
    values: z
      .record(text, spellings)
      .optional()
      .describe('A tag key, then a value, then its other spellings.'),
  }).optional(),
});
