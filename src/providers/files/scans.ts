import { RunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { count } from '../../model/wording.js';
import { type Contents, finding } from './contents.js';
import type { Hints } from './entry.js';
import { tablesIn } from './find/archives.js';
import type { BillFile } from './find/bill-file.js';
import { UnknownFormat } from './formats/recognise.js';
import type { Scanned } from './overlap/delivery.js';
import { scanFile } from './read/scan.js';
import type { Engine } from './sql/engine.js';
import type { Question } from './sql/plan.js';

/** DuckDB spreads one file over all cores; a few at once hide downloading and unpacking. */
const FILES_AT_ONCE = 3;

/** Stops at the first failure, but only once the work under way has ended. */
export async function eachFile<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures = new Map<number, unknown>();
  const queue = items.entries();
  const worker = async () => {
    for (const [place, item] of queue) {
      if (failures.size > 0) return;
      await work(item).then(
        (result) => (results[place] = result),
        (error: unknown) => failures.set(place, error),
      );
    }
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, worker));
  if (failures.size > 0) throw failures.get(Math.min(...failures.keys()));
  return results;
}

function once<Value>(
  known: Map<string, Promise<Value>>,
  key: string,
  make: () => Promise<Value>,
): Promise<Value> {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Reads files, and remembers their sums for the rest of the run. */
export function createScanner(lent: readonly Hints[]) {
  const tables = new Map<string, Promise<BillFile[]>>();
  const sums = new Map<string, Promise<Contents>>();

  async function read(file: BillFile, question: Question, engine: Engine): Promise<Contents> {
    const task = engine.context.task(`Reading ${file.name}`);
    const onProgress = (percent: number) => {
      task.update(`${percent.toFixed(0)}%`);
    };
    try {
      return await scanFile({ file, question, lent, engine, onProgress });
    } finally {
      task.finish();
    }
  }

  /** A folder or an archive may hold other things, which are named and passed over. */
  async function scanAll(files: readonly BillFile[], question: Question, engine: Engine) {
    const outcomes = await eachFile(files, async (outer) => {
      const scanned: Scanned[] = [];
      const unknown: { file: BillFile; error: UnknownFormat }[] = [];
      for (const file of await once(tables, outer.key, () => tablesIn(outer, engine))) {
        try {
          const contents = await once(sums, `${question.costType} ${file.key}`, () =>
            read(file, question, engine),
          );
          scanned.push({ file, contents });
        } catch (error) {
          if (!(error instanceof UnknownFormat) || file.named) throw error;
          unknown.push({ file, error });
        }
      }
      if (outer.named && scanned.length === 0 && unknown[0]) throw unknown[0].error;
      return { scanned, unknown };
    });
    const scanned = outcomes.flatMap((own) => own.scanned);
    const unknown = outcomes.flatMap((own) => own.unknown);
    checkRowCounts(scanned);
    return {
      scanned,
      findings: unknown.map(({ file }) => skipped(file)),
      unknown: unknown[0]?.error,
    };
  }
  return { read, scanAll };
}

function skipped({ name, sheet }: BillFile): Finding {
  const message = `${name} is in no known billing format, so it is left out.`;
  return sheet
    ? finding('file-skipped', 'note', message)
    : finding(
        'file-skipped',
        'warning',
        `${message} If it is a bill, give it alone to --from to see what was looked for.`,
      );
}

function checkRowCounts(scanned: readonly Scanned[]): void {
  for (const run of new Set(scanned.map(({ file }) => file.run))) {
    if (run?.rows === undefined) continue;
    const rows = scanned.reduce(
      (total, { file, contents }) => total + (file.run?.id === run.id ? contents.rows : 0),
      0,
    );
    if (rows === run.rows) continue;
    throw new RunError(
      `${run.name} states ${count(run.rows, 'row')}, but its files have ${String(rows)}. Download them again.`,
    );
  }
}
