import type { Provider } from '../provider.js';
import { type FilesSettings, filesSchema } from './config.js';

export const files: Provider<FilesSettings> = { schema: filesSchema, sources: () => [] };
