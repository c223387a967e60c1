import type { Source } from '../source.js';
import type { FilesSettings } from './config.js';
import { filesSource } from './source.js';

/** The sources for `--from`. `configured` lends its column mappings. Loads no schema library. */
export function sourcesFromPaths(
  paths: readonly string[],
  {
    settings = [],
    folder,
  }: { readonly settings: FilesSettings | undefined; readonly folder: string },
): Source[] {
  const entries = paths.map((path) => ({ path, folder: process.cwd() }));
  const lenders = settings.map((entry) => ({ ...entry, folder }));
  return [filesSource(entries, lenders)];
}
