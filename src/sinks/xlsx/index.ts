import type { OutputFile } from '../sink.js';

export const files: readonly OutputFile[] = [];
