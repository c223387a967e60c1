import type { Output } from '../model/outputs.js';
import type { OutputFile } from './sink.js';

export type FileOutput = Exclude<Output, 'gsheet'>;

/** Each loads only when a run asks for it. */
export const FILE_SINKS: Readonly<
  Record<FileOutput, () => Promise<{ files: readonly OutputFile[] }>>
> = {
  csv: () => import('./csv.js'),
  json: () => import('./json.js'),
  tidy: () => import('./tidy.js'),
  arrow: () => import('./arrow.js'),
  tableau: () => import('./tableau.js'),
  xlsx: () => import('./xlsx/index.js'),
  html: () => import('./html/index.js'),
};
