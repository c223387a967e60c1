import { UsageError } from '../../model/errors.js';
import type { Source } from '../source.js';
import type { FilesSettings } from './config.js';

/** The sources for `--from`. `configured` lends its column mappings. Loads no schema library. */
export function sourcesFromPaths(
  paths: readonly string[],
  configured: { readonly settings: FilesSettings | undefined; readonly folder: string },
): Source[] {
  throw new UsageError(`${paths.join()} in ${configured.folder}: billing files are not available.`);
}
