import { groupBy } from '../../../model/collections.js';
import type { Finding } from '../../../model/finding.js';
import { listed } from '../../../model/wording.js';
import type { RunContext } from '../../../runtime/context.js';
import { finding } from '../contents.js';
import { type Entry, isS3 } from '../entry.js';
import type { BillFile } from './bill-file.js';
import { localFiles } from './local.js';

const hasSettings = (entry: object) =>
  Object.keys(entry).some((key) => key !== 'path' && key !== 'folder');

/** Every file that the entries reach, once. A file that a lender reaches too takes its settings. */
export async function findFiles(
  entries: readonly Entry[],
  lenders: readonly Entry[],
  context: RunContext,
): Promise<{ files: BillFile[]; findings: Finding[] }> {
  const found: BillFile[] = [];
  for (const entry of entries) {
    if (isS3(entry.path)) {
      const lender = lenders.find(({ path }) =>
        `${entry.path}/`.startsWith(path.replace(/\/?$/, '/')),
      );
      found.push(...(await (await import('./s3.js')).s3Files({ ...lender, ...entry }, context)));
    } else {
      found.push(...(await localFiles(entry)));
    }
  }
  const local = lenders.filter((lender) => !isS3(lender.path) && hasSettings(lender));
  // A lender's own files need not be there.
  const lent = (
    await Promise.all(local.map((lender) => localFiles(lender).catch(() => [])))
  ).flat();
  const lentHints = new Map(lent.map(({ key, hints }) => [key, hints]));

  const same = [...groupBy(found, ({ key }) => key).values()];
  const files = same.map(([first, ...again]) => ({
    ...first,
    named: [first, ...again].some(({ named }) => named),
    hints: again.reduce((all, { hints }) => ({ ...all, ...hints }), {
      ...lentHints.get(first.key),
      ...first.hints,
    }),
  }));
  const twice = same.filter(({ length }) => length > 1).map(([{ name }]) => name);
  const message = `Given more than once, and counted once: ${listed(twice, 3)}.`;
  return {
    files,
    findings: twice.length > 0 ? [finding('file-given-twice', 'note', message)] : [],
  };
}
