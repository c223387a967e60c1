import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as DuckDB from '@duckdb/node-api';
import type { DuckDBConnection, DuckDBInstance, DuckDBResultReader } from '@duckdb/node-api';
import { explainFileError } from '../../../disk/file-errors.js';
import { RunError } from '../../../model/errors.js';
import type { RunContext } from '../../../runtime/context.js';
import { quoteText } from './columns.js';

const MEMORY_LIMIT = '640MB';
const MOST_THREADS = 8;
const PROGRESS_MS = 200;

/** An embedded DuckDB, and a temporary folder for its spill and for unpacked files. */
export interface Engine {
  readonly context: RunContext;
  /** A new path in the temporary folder. */
  scratchPath(): string;
  query(sql: string, onProgress?: (percent: number) => void): Promise<DuckDBResultReader>;
}

/** Leaves nothing behind, however `work` ends. */
export async function withEngine<Result>(
  context: RunContext,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'spendsheet-')).catch((error: unknown) => {
    throw new RunError(
      `cannot make a temporary folder in ${tmpdir()} (TMPDIR): ${explainFileError(error)}`,
    );
  });
  let instance: Promise<DuckDBInstance> | undefined;
  let paths = 0;
  try {
    return await work({
      context,
      scratchPath: () => join(folder, String(paths++)),
      async query(sql, onProgress) {
        const connection = await (await (instance ??= start(folder))).connect();
        try {
          return await run(connection, sql, context, onProgress);
        } finally {
          connection.closeSync();
        }
      },
    });
  } finally {
    (await instance?.catch(() => undefined))?.closeSync();
    await rm(folder, { recursive: true, force: true });
  }
}

function start(folder: string): Promise<DuckDBInstance> {
  // Importing this CommonJS package takes twice as long, as Node first searches it for its exports.
  const { DuckDBInstance } = createRequire(import.meta.url)('@duckdb/node-api') as typeof DuckDB;
  return DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    memory_limit: MEMORY_LIMIT,
    threads: String(Math.min(availableParallelism(), MOST_THREADS)),
    temp_directory: join(folder, 'spill'),
    preserve_insertion_order: 'false',
    enable_external_file_cache: 'false',
  });
}

async function run(
  connection: DuckDBConnection,
  sql: string,
  context: RunContext,
  onProgress: ((percent: number) => void) | undefined,
): Promise<DuckDBResultReader> {
  await connection.run(
    "SET TimeZone = 'UTC'; SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0",
  );
  context.signal.throwIfAborted();
  context.debug(`files: ${sql}`);
  const watch = setInterval(() => {
    if (context.signal.aborted) connection.interrupt();
    const { percentage } = connection.progress;
    if (percentage >= 0) onProgress?.(percentage);
  }, PROGRESS_MS);
  try {
    return await connection.runAndReadAll(sql);
  } finally {
    clearInterval(watch);
    context.signal.throwIfAborted();
  }
}

/** A path as an SQL string that DuckDB will not take for a glob. */
export function quotePath(path: string): string {
  return quoteText(path.replace(/[[*?]/g, '[$&]'));
}
