import { readFile, stat } from 'node:fs/promises';
import { posix } from 'node:path';
import { compareText, groupBy } from '../../../model/collections.js';
import { RunError } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';
import type { Month } from '../../../model/month.js';
import { count, listed, oneLine } from '../../../model/wording.js';
import { inFile } from '../read/faults.js';
import type { Engine } from '../sql/engine.js';
import type { BillFile, Run } from './bill-file.js';
import { periodOf, runStamp } from './periods.js';

interface Manifest {
  readonly file: BillFile;
  /** The same for all runs of one export and period. */
  readonly series: string;
  /** Sorts the runs of a series, oldest first. */
  readonly stamp: string;
  readonly paths: readonly string[];
  readonly run: Run;
  readonly amortized?: boolean | undefined;
  /** It lists prices or advice rather than costs. */
  readonly isOther?: boolean;
}

const isManifest = ({ key, sheet }: BillFile) => !sheet && /manifest\.json$/i.test(key);

/** Leaves, of each export that has manifests, the files of its newest run. That of `month` must be whole. */
export async function followManifests(
  files: readonly BillFile[],
  engine: Engine,
  month?: Month,
): Promise<BillFile[]> {
  const data = files.filter((file) => !isManifest(file));
  const all = files.filter(isManifest);
  const keys = new Set(all.map(({ key }) => key));
  const manifests: Manifest[] = [];
  for (const file of all) {
    // AWS keeps a copy with each version; the one above it names the current version.
    const above = posix.dirname(posix.dirname(file.key)) + '/' + posix.basename(file.key);
    if (!(file.key.endsWith('-Manifest.json') && above !== file.key && keys.has(above))) {
      manifests.push(...(await readManifest(file, engine)));
    }
  }

  const byName = groupBy(data, ({ key }) => stem(key));
  const find = (path: string, { file }: Manifest) =>
    nearest(path, file.key, byName.get(stem(path)) ?? []);
  const current = new Map<BillFile, BillFile>();
  const superseded = new Set<BillFile | undefined>();
  const folders: string[] = [];
  for (const runs of groupBy(manifests, ({ series }) => series).values()) {
    const [newest = runs[0], ...older] = runs.toSorted(
      (a, b) => compareText(b.stamp, a.stamp) || b.file.modifiedMs - a.file.modifiedMs,
    );
    for (const manifest of older)
      for (const path of manifest.paths) superseded.add(find(path, manifest));
    const missing = newest.paths.filter((path) => !find(path, newest));
    const period = periodOf(`/${newest.paths[0] ?? ''}`);
    const isWanted = !newest.isOther && (!month || (period?.months.includes(month) ?? true));
    if (missing.length > 0 && isWanted) throw incomplete(newest, missing);
    for (const file of newest.paths.flatMap((path) => find(path, newest) ?? [])) {
      folders.push(periodOf(file.key)?.folder ?? '\0');
      const hints = { ...file.hints, amortized: newest.amortized ?? file.hints.amortized };
      // A listed file has to be read, just as one that the user named.
      if (newest.isOther) superseded.add(file);
      else current.set(file, { ...file, hints, run: newest.run, named: true });
    }
  }
  const periods = new Set(folders);
  return data.flatMap((file) => {
    const isStale = superseded.has(file) || periods.has(periodOf(file.key)?.folder ?? '');
    if (isStale && !current.has(file))
      engine.context.debug(`files: no current manifest lists ${file.name}`);
    return current.get(file) ?? (isStale ? [] : file);
  });
}

/** A listed file may have been unpacked since. */
const stem = (path: string) => posix.basename(path).replace(/\.(gz|zip)$/i, '');

function sharedStart(these: readonly string[], those: readonly string[]): number {
  const place = these.findIndex((step, index) => step !== those[index]);
  return place < 0 ? these.length : place;
}

/**
 * The file that a manifest means, wherever the export was copied to: the one that ends in the most
 * of the listed path. Every run has parts of the same name, so the folder must agree as well,
 * unless the file lies right beside the manifest.
 */
function nearest(
  path: string,
  manifestKey: string,
  namesakes: readonly BillFile[],
): BillFile | undefined {
  const folders = (key: string) => key.split('/').slice(0, -1);
  const [wanted, home] = [folders(path).reverse(), folders(manifestKey)];
  const period = periodOf(`/${path}`)?.months[0];
  return namesakes
    .map((file) => ({
      file,
      ending: sharedStart(wanted, folders(file.key).reverse()),
      closeness: sharedStart(home, folders(file.key)),
      isBeside: posix.dirname(file.key) === posix.dirname(manifestKey),
    }))
    .filter(({ file }) => !period || (periodOf(file.key)?.months[0] ?? period) === period)
    .filter(({ ending, isBeside }) => ending > 0 || isBeside)
    .sort(
      (a, b) =>
        b.ending - a.ending || b.closeness - a.closeness || b.file.key.length - a.file.key.length,
    )[0]?.file;
}

function incomplete({ file }: Manifest, missing: readonly string[]): RunError {
  return new RunError(
    `${file.name} lists ${count(missing.length, 'file')} that cannot be found: ${oneLine(listed(missing, 3))}. ` +
      'Fetch the whole export, and give the folder that holds both the manifest and its files.',
  );
}

function at(json: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce(
      (value, key) =>
        typeof value === 'object' && value ? (value as Record<string, unknown>)[key] : undefined,
      json,
    );
}

async function readManifest(file: BillFile, engine: Engine): Promise<Manifest[]> {
  const json = await file
    .use(engine, async (path): Promise<unknown> => {
      if ((await stat(path)).size > LIMITS.replyBytes)
        throw new RunError('it is too large for a manifest. Remove it.');
      return JSON.parse((await readFile(path, 'utf8')).replace(/^\ufeff/, ''));
    })
    .catch((error: unknown) => {
      engine.context.signal.throwIfAborted();
      throw inFile(file.name, error);
    });
  const text = (path: string, from = json) => {
    const value = at(from, path);
    return typeof value === 'string' ? value : '';
  };
  const [keys, uris, blobs] = ['reportKeys', 'dataFiles', 'blobs'].map((name) => at(json, name));
  const list = [keys, uris, blobs].find((own): own is unknown[] => Array.isArray(own));
  if (!list) return [];
  const paths = list.map((item) => (typeof item === 'string' ? item : text('blobName', item)));
  const run = { id: file.key, name: file.name };
  // A copy of the export in another folder is another series, which the check for overlaps finds.
  const place = periodOf(file.key)?.folder ?? periodOf(`/${paths[0] ?? ''}`)?.folder ?? file.key;
  if (list !== blobs) {
    const series = [place, posix.basename(file.key), text('account'), text('exportArn')].join('\n');
    return [{ file, series, stamp: runStamp(paths[0] ?? ''), paths, run }];
  }

  const type = text('exportConfig.type');
  const rows = at(json, 'dataRowCount');
  const reach = text('runInfo.endDate').slice(0, 10) || undefined;
  const id = text('exportConfig.resourceId').toLowerCase() || text('exportConfig.exportName');
  const start = text('runInfo.startDate').slice(0, 10);
  return [
    {
      file,
      series: [id && start ? start : place, id, type].join('\n'),
      stamp: text('runInfo.submittedTime') || runStamp(paths[0] ?? ''),
      paths,
      run: { ...run, rows: typeof rows === 'number' ? rows : undefined, reach },
      amortized: /^(actual|amortized)/i.test(type) ? /^amortized/i.test(type) : undefined,
      isOther: /^(reservation|pricesheet)/i.test(type),
    },
  ];
}
