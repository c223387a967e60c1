import { createHash } from 'node:crypto';
import { readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../disk/atomic-write.js';
import { explainFileError } from '../disk/file-errors.js';
import { codeOf, RunError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import type { Month } from '../model/month.js';
import { NewerFormat, type Shelf, type StoredMonth } from './stored-month.js';

/** By when, once its SDK has loaded, a provider has sent its first requests. */
const FIRST_REQUESTS_MS = 100;

export interface HistoryStore {
  /** A damaged file is set aside and told to `onDamage`. Throws for a newer format. */
  read(
    shelf: Shelf,
    month: Month,
    onDamage: (finding: Finding) => void,
  ): Promise<StoredMonth | undefined>;
  write(shelf: Shelf, stored: StoredMonth): Promise<void>;
  /** Loads Arrow a moment from now, when the run will be waiting for a provider anyway. */
  prepareToWrite(): void;
}

/** `aws-1f0c93ab52de`: readable, and different for every scope. */
export function scopeFolder(name: string, scope: string): string {
  const [kind = 'source'] = /[a-z0-9]+/.exec(name.toLowerCase()) ?? [];
  return `${kind}-${createHash('sha256').update(scope).digest('hex').slice(0, 12)}`;
}

export async function readIfStored(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw new RunError(`cannot read ${path}: ${explainFileError(error)}`);
  }
}

/** Each month is one file, replaced by a rename, so neither a kill nor a second run can tear it. */
export function openHistory(
  folder: string,
  { readOnly }: { readonly readOnly: boolean },
): HistoryStore {
  const pathOf = ({ source, costType }: Shelf, month: Month) =>
    join(folder, scopeFolder(source.name, source.scope), costType, `${month}.arrow`);

  return {
    async read(shelf, month, onDamage) {
      const path = pathOf(shelf, month);
      const bytes = await readIfStored(path);
      if (!bytes) return undefined;
      const { decodeMonth } = await import('./month-file.js');
      try {
        return decodeMonth(bytes, shelf, month);
      } catch (error) {
        if (error instanceof NewerFormat) throw new RunError(`${path} ${error.message}`);
        const aside = `${path}.damaged-${createHash('sha256').update(bytes).digest('hex').slice(0, 8)}`;
        const moved =
          !readOnly &&
          (await rename(path, aside).then(
            () => true,
            () => false,
          ));
        onDamage({
          code: 'history-damaged',
          severity: 'warning',
          source: shelf.source.name,
          message: `${path} is damaged and was not used${moved ? `; it is set aside as ${aside}` : ''}. Restore it from a backup, or let ${month} be pulled again.`,
        });
        return undefined;
      }
    },

    prepareToWrite() {
      if (readOnly) return;
      // A failure to load is reported by the write itself.
      const load = () => void import('./month-file.js').catch(() => undefined);
      setImmediate(() => setTimeout(load, FIRST_REQUESTS_MS).unref());
    },

    async write(shelf, stored) {
      if (readOnly) return;
      const { encodeMonth } = await import('./month-file.js');
      await writeAtomically(pathOf(shelf, stored.statement.month), encodeMonth(stored, shelf));
    },
  };
}
