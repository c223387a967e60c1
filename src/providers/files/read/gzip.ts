import { createReadStream, createWriteStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, RunError } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';
import type { Engine } from '../sql/engine.js';
import { readBytes } from './records.js';

const CHUNK_BYTES = 1 << 20;

/** How much `packed` bytes may unpack to. A small archive of like lines packs very well. */
export function unpackedLimit(packed: number): number {
  return Math.max(packed, 1 << 14) * LIMITS.archiveExpansion;
}

export function tooLargeUnpacked(): RunError {
  return new RunError(
    `it unpacks to over ${String(LIMITS.archiveExpansion)} times its size, which no bill does. If you trust it, unpack it yourself.`,
  );
}

export function damagedArchive(cause: string): RunError {
  return new RunError(`the archive is cut off or damaged (${cause}). Download it again.`);
}

/** Runs `work` on a temporary file that `write` fills. */
export async function withScratchFile<Result>(
  engine: Engine,
  write: (path: string) => Promise<void>,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const path = engine.scratchPath();
  try {
    await write(path).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOSPC') throw error;
      throw new RunError('there is no room to unpack it. Set TMPDIR to a folder with more space.');
    });
    return await work(path);
  } finally {
    await rm(path, { force: true });
  }
}

/** Unpacks first, as DuckDB would read a cut-off gzip without a word, and on one core. */
export async function withoutGzip<Result>(
  path: string,
  engine: Engine,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const [first, second] = await readBytes(path, 0, 2);
  if (first !== 0x1f || second !== 0x8b) return work(path);
  let room = unpackedLimit((await stat(path)).size);
  const unpack = (target: string) =>
    pipeline(
      createReadStream(path, { highWaterMark: CHUNK_BYTES }),
      createGunzip({ chunkSize: CHUNK_BYTES }),
      async function* (chunks: AsyncIterable<Buffer>) {
        for await (const chunk of chunks) {
          if ((room -= chunk.length) < 0) throw tooLargeUnpacked();
          yield chunk;
        }
      },
      createWriteStream(target),
      { signal: engine.context.signal },
    );
  return withScratchFile(engine, unpack, work);
}
