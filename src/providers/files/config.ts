import type { z } from 'zod';
import { oneOrMany, section, text } from '../../config/fields.js';

export const filesSchema = oneOrMany(section({ path: text }));

export type FilesSettings = z.output<typeof filesSchema>;
