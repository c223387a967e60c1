import { createHash } from 'node:crypto';
import { RunError } from '../../../model/errors.js';
import { cleanText } from '../cells/text.js';
import type { CsvRecord } from './records.js';

/** A row, with the line of the last header above it. */
export interface HeadedRecord extends CsvRecord {
  readonly header: number;
}

/** One way to tell that two exports hold the same charges. */
export interface Resemblance {
  /** The cells to compare. */
  readonly places: readonly number[];
  /** Parts of one export have at most this share of the smaller one's lines in common. */
  readonly share: number;
}

const SAMPLE_SIZE = 50_000;
const HASH_BYTES = 6;

/** The lines with the smallest hashes, and under which headers each of them stands. */
function sampleOf({ places, share }: Resemblance) {
  const sample = new Map<number, Set<number>>();
  let bound = 256 ** HASH_BYTES;
  return {
    add({ cells, header }: HeadedRecord): void {
      const text = places.map((place) => cleanText(cells[place] ?? '')).join('\0');
      const hash = createHash('sha256').update(text).digest().readUIntBE(0, HASH_BYTES);
      if (hash >= bound) return;
      sample.set(hash, (sample.get(hash) ?? new Set<number>()).add(header));
      if (sample.size <= SAMPLE_SIZE) return;
      bound /= 2;
      for (const own of sample.keys()) if (own >= bound) sample.delete(own);
    },
    /** Two headers with too many lines in common. */
    alike(): [number, number] | undefined {
      const sizes = new Map<number, number>();
      for (const headers of sample.values())
        for (const header of headers) sizes.set(header, (sizes.get(header) ?? 0) + 1);
      const shared = new Map<string, number>();
      for (const headers of sample.values()) {
        const [first = 0, ...others] = headers;
        for (const other of others) {
          const pair = String([first, other]);
          const lines = (shared.get(pair) ?? 0) + 1;
          const fewer = Math.min(sizes.get(first) ?? 0, sizes.get(other) ?? 0);
          if (lines > fewer * share) return [first, other];
          shared.set(pair, lines);
        }
      }
      return undefined;
    },
  };
}

/** A header that repeats shows that exports were joined. They may be parts, but not snapshots. */
export async function refuseSnapshots(
  records: AsyncIterable<HeadedRecord>,
  resemblances: readonly Resemblance[],
): Promise<void> {
  const samples = resemblances.map(sampleOf);
  for await (const record of records) for (const sample of samples) sample.add(record);
  const [pair] = samples.map((sample) => sample.alike()).filter(Boolean);
  if (!pair) return;
  throw new RunError(
    `the tables under the headers on lines ${pair.join(' and ')} have the same charges, which would count twice. ` +
      'Give the exports as separate files, or keep only the newest. If all are true charges, delete the repeated headers.',
  );
}
