import type { z } from 'zod';
import { section, text } from '../../config/fields.js';

export const gsheetSchema = section({ spreadsheetId: text });

export type GsheetSettings = z.output<typeof gsheetSchema>;
