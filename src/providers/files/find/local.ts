import type { Stats } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { explainFileError } from '../../../disk/file-errors.js';
import { codeOf, RunError } from '../../../model/errors.js';
import type { Entry } from '../entry.js';
import { type BillFile, mayBeBill } from './bill-file.js';

const slashed = (path: string) => path.split(sep).join('/');

function shown(path: string): string {
  const own = relative(process.cwd(), path);
  return own.startsWith('..') || isAbsolute(own) ? path : own || '.';
}

async function explained<Result>(path: string, step: Promise<Result>): Promise<Result> {
  return step.catch((error: unknown) => {
    throw new RunError(`cannot read ${shown(path)}: ${explainFileError(error)}`, { cause: error });
  });
}

/** The files that an entry's path stands for. A name that exists is never taken for a glob. */
export async function localFiles(entry: Entry): Promise<BillFile[]> {
  const pattern = entry.path.replace(/^~(?=[/\\])/, homedir());
  const path = resolve(entry.folder, pattern);
  const isGlob =
    /[*?[{]/.test(pattern) &&
    (await stat(path).then(
      () => false,
      (error: unknown) => codeOf(error) === 'ENOENT',
    ));
  const matches = isGlob ? await globbed(pattern, entry.folder) : [path];
  const files: BillFile[] = [];
  const visited = new Set<string>();

  async function visit(own: string, named: boolean, within: boolean): Promise<void> {
    const stats = await explained(own, stat(own));
    const real = await explained(
      own,
      realpath(own).catch(() => own),
    );
    if (stats.isDirectory()) {
      if (visited.has(real)) return;
      visited.add(real);
      for (const item of (await explained(own, readdir(own, { withFileTypes: true }))).sort(
        (a, b) => (a.name < b.name ? -1 : 1),
      )) {
        const mayBeFolder = item.isDirectory() || item.isSymbolicLink();
        if (mayBeBill(mayBeFolder ? `${item.name}/x.csv` : item.name))
          await visit(join(own, item.name), false, true);
      }
    } else if (!within || mayBeBill(own.slice(own.lastIndexOf(sep) + 1))) {
      files.push(fileAt(own, real, stats, entry, named));
    }
  }
  for (const match of matches) await visit(match, !isGlob, false);
  if (files.length > 0) return files;
  throw new RunError(
    isGlob
      ? `no file matches ${entry.path}. Check the path.`
      : `${shown(path)} holds no billing file (CSV, TSV, JSON, Parquet, .xlsx, gzip or zip). Check the path.`,
  );
}

async function globbed(pattern: string, cwd: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const options = { cwd, absolute: true, onlyFiles: false, expandDirectories: false };
  return (await glob(slashed(pattern), options)).map((path) => resolve(path)).sort();
}

function fileAt(path: string, real: string, stats: Stats, hints: Entry, named: boolean): BillFile {
  if (!stats.isFile()) {
    throw new RunError(
      `${shown(path)} is a pipe or a device, and a bill is read more than once. Save it to a file first.`,
    );
  }
  return {
    name: shown(path),
    key: slashed(real),
    modifiedMs: stats.mtimeMs,
    hints,
    named,
    use: (_, work) => work(path),
  };
}
