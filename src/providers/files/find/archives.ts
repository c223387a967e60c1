import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { RunError } from '../../../model/errors.js';
import { oneLine } from '../../../model/wording.js';
import { inFile } from '../read/faults.js';
import { withScratchFile } from '../read/gzip.js';
import { sheetAsCsv, sheetsOf, WORKBOOK } from '../read/xlsx.js';
import { isZip, unzipped, zipMembers } from '../read/zip.js';
import type { Engine } from '../sql/engine.js';
import { type BillFile, mayBeBill } from './bill-file.js';
import { followManifests } from './manifests.js';

/** A zip of a folder may hold AWS's zipped parts or a workbook, and no bill needs more. */
const DEEPEST = 2;

/** The files in a zip and the sheets of a workbook; any other file stands for itself. */
export async function tablesIn(file: BillFile, engine: Engine, depth = 0): Promise<BillFile[]> {
  // Looking into a member means unpacking it, so there the name decides.
  if (depth > 0 && !/\.(zip|xlsx)$/i.test(file.key)) return [file];
  const inside = await file
    .use(engine, async (path) => {
      if (!(await isZip(path))) return undefined;
      if (depth >= DEEPEST)
        throw new RunError('it is an archive within archives. Unpack it first.');
      return membersOf(file, path);
    })
    .catch((error: unknown) => {
      engine.context.signal.throwIfAborted();
      throw inFile(file.name, error);
    });
  if (!inside) return [file];
  const tables: BillFile[] = [];
  for (const member of await followManifests(inside, engine)) {
    tables.push(...(member.sheet ? [member] : await tablesIn(member, engine, depth + 1)));
  }
  return tables;
}

async function membersOf(archive: BillFile, path: string): Promise<BillFile[]> {
  const members = await zipMembers(path);
  const within = (
    name: string,
    content: (archivePath: string) => AsyncIterable<Buffer | string>,
  ): BillFile => ({
    ...archive,
    name: `${archive.name} (${oneLine(name)})`,
    key: `${archive.key}/${name}`,
    named: false,
    use: (engine, work) =>
      archive.use(engine, (own) => {
        const { signal } = engine.context;
        return withScratchFile(
          engine,
          (target) => pipeline(content(own), createWriteStream(target), { signal }),
          work,
        );
      }),
  });

  if (members.some(({ name }) => name === WORKBOOK)) {
    const sheets = await sheetsOf(path, members);
    return sheets.map(({ name, member }) => ({
      ...within(`sheet ${name}`, (own) => sheetAsCsv(own, members, member)),
      sheet: true,
      hints: { ...archive.hints, encoding: undefined },
    }));
  }
  const bills = members.filter(({ name }) => mayBeBill(name));
  if (bills.length === 0)
    throw new RunError('it holds no billing file (CSV, TSV, JSON, Parquet or .xlsx).');
  return bills.map((member) => within(member.name, (own) => unzipped(own, member)));
}
