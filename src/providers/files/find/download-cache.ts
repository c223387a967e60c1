import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { explainFileError } from '../../../disk/file-errors.js';
import { codeOf, RunError } from '../../../model/errors.js';

const DAY_MS = 86_400_000;
const KEPT_DAYS = 100;

export interface Remote {
  readonly key: string;
  /** Changes whenever the content does. */
  readonly version: string;
  readonly size: number;
}

const digest = (text: string) => createHash('sha256').update(text).digest('hex').slice(0, 32);

/** The path of a whole copy. It gets its name only once it is whole, so stopping is always safe. */
export async function cachedCopy(
  { key, version, size }: Remote,
  download: () => AsyncIterable<Uint8Array>,
): Promise<string> {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'spendsheet', 's3');
  const path = join(folder, `${digest(key)}-${digest(version)}`);
  if ((await stat(path).catch(() => undefined))?.size === size) {
    await utimes(path, new Date(), new Date()).catch(() => undefined);
    return path;
  }

  const aside = join(folder, `${randomUUID()}.part`);
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await prune(folder, digest(key));
    const file = await open(aside, 'wx', 0o600);
    try {
      for await (const bytes of download()) await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(aside, path);
    return path;
  } catch (error) {
    await rm(aside, { force: true }).catch(() => undefined);
    if (error instanceof RunError || !codeOf(error)) throw error;
    throw new RunError(
      `cannot keep a copy in ${folder} (XDG_CACHE_HOME): ${explainFileError(error)}`,
    );
  }
}

/** Removes this object's earlier versions, copies long unused, and what a killed run left. */
async function prune(folder: string, replaced: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const usedMs = (await stat(join(folder, name)).catch(() => undefined))?.mtimeMs ?? Date.now();
    const isOld = Date.now() - usedMs > DAY_MS * (name.endsWith('.part') ? 1 : KEPT_DAYS);
    if (isOld || name.startsWith(replaced)) await rm(join(folder, name), { force: true });
  }
}
