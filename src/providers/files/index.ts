import type { Provider } from '../provider.js';
import { type FilesSettings, filesSchema } from './config.js';
import { filesSource } from './source.js';

export const files: Provider<FilesSettings> = {
  schema: filesSchema,
  // One source for all entries, so that a file that two of them reach is counted once.
  sources: (entries, { folder }) => [filesSource(entries.map((entry) => ({ ...entry, folder })))],
};
