import { randomUUID } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import {
  access,
  mkdir,
  open,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, RunError } from '../model/errors.js';
import { explainFileError } from './file-errors.js';

export type FileContent = string | Uint8Array;

/** A file written aside, which has replaced nothing yet. */
export interface StagedFile {
  commit(): Promise<void>;
  discard(): Promise<void>;
}

/**
 * Writes beside `path`, to be renamed into place, so that a reader sees the old file or the new
 * and never a part. A device or a pipe is written to on commit, and never replaced.
 */
export async function stageFile(
  path: string,
  content: FileContent,
  mode?: number,
): Promise<StagedFile> {
  return explained(path, async () => {
    const existing = await statIfAny(path);
    if (existing && isStream(path, existing)) {
      return {
        commit: () => explained(path, () => writeFile(path, content, { flag: 'a' })),
        discard: () => Promise.resolve(),
      };
    }
    const target = await followLinks(path);
    await mkdir(dirname(target), { recursive: true });
    const aside = join(dirname(target), `.${basename(target).slice(0, 60)}.${randomUUID()}.tmp`);
    const discard = () => rm(aside, { force: true });
    const orDiscard = (step: Promise<void>) =>
      step.catch(async (error: unknown) => {
        await discard();
        throw error;
      });
    await orDiscard(writeDurably(aside, content, mode ?? existing?.mode));
    return { commit: () => explained(path, () => orDiscard(rename(aside, target))), discard };
  });
}

export async function writeAtomically(
  path: string,
  content: FileContent,
  mode?: number,
): Promise<void> {
  await (await stageFile(path, content, mode)).commit();
}

/** Fails now if writing `path` would fail later for want of permission. Changes nothing. */
export async function checkWritable(path: string): Promise<void> {
  await explained(path, async () => {
    const existing = await statIfAny(path);
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    if (existing) await access(path, constants.W_OK);
    if (existing && isStream(path, existing)) return;
    let folder = dirname(await followLinks(path));
    while (!(await statIfAny(folder))) folder = dirname(folder);
    await access(folder, constants.W_OK);
  });
}

/** Whether `path` is a device or a pipe, which can take several outputs in turn. */
export async function isStreamPath(path: string): Promise<boolean> {
  const existing = await statIfAny(path).catch(() => undefined);
  return existing !== undefined && isStream(path, existing);
}

function isStream(path: string, stats: Stats): boolean {
  // /dev/stdout may lead to the file that the shell opened, which is not ours to replace.
  const descriptor = /^\/(dev\/(std(out|err)$|fd\/)|proc\/self\/fd\/)/.test(resolve(path));
  return descriptor || !(stats.isFile() || stats.isDirectory());
}

async function writeDurably(
  path: string,
  content: FileContent,
  mode: number | undefined,
): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    if (mode !== undefined) await file.chmod(mode & 0o777);
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A link stays a link: the file that it points to is the one replaced. */
async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return resolve(dirname(path), await readlink(path).catch(() => basename(path)));
  }
}

async function statIfAny(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

async function explained<Result>(path: string, step: () => Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw new RunError(`cannot write ${path}: ${explainFileError(error)}`, { cause: error });
  }
}
