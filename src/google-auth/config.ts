import type { z } from 'zod';
import { section, text, wholeNumber } from '../config/fields.js';

export const oauthSchema = section({
  port: wholeNumber(0, 65_535).optional(),
  tokenCachePath: text.optional(),
});

export type OauthSettings = z.output<typeof oauthSchema>;
