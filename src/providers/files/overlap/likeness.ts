import { accountKey } from '../../../model/account.js';
import { groupBy } from '../../../model/collections.js';
import type { Month } from '../../../model/month.js';
import { type Contents, type Moment, SKETCH_SIZE } from '../contents.js';
import type { BillFile } from '../find/bill-file.js';
import type { Engine } from '../sql/engine.js';
import type { Question } from '../sql/plan.js';
import type { Delivery } from './delivery.js';

/** When each of one export's accounts has lines in one month, and a sample of those lines. */
export type Timeline = ReadonlyMap<string, ReadonlyMap<string, readonly Moment[]>>;

function timelineOf(moments: readonly Moment[], month: Month): Timeline {
  const byAccount = groupBy(
    moments.filter(({ line }) => line.month === month),
    ({ line }) => accountKey(line),
  );
  return new Map(
    [...byAccount].map(([key, own]) => [
      key,
      groupBy(own, ({ day, minutes }) => `${day} ${String(minutes)}`),
    ]),
  );
}

/** The first and last day within the month; undefined if there are no dates. */
export function spanOf(timeline: Timeline, accounts: readonly string[], month: Month) {
  const days = accounts
    .flatMap((key) => [...(timeline.get(key)?.keys() ?? [])])
    .filter((time) => time.startsWith(month))
    .map((time) => time.slice(0, 10))
    .sort();
  const [first, last] = [days[0], days.at(-1)];
  return first && last ? { first, last } : undefined;
}

/**
 * Where both have lines for the same account and time, the share of the smaller side's lines that
 * the other has too. It is near 1 for two snapshots, and near 0 for two parts of one export.
 * Undefined if they never meet.
 */
export function likeness(
  a: Timeline,
  b: Timeline,
  accounts: readonly string[],
): number | undefined {
  let [shared, fewer] = [0, 0];
  for (const key of accounts) {
    for (const [time, these] of a.get(key) ?? []) {
      const those = b.get(key)?.get(time);
      if (!those) continue;
      // Each sample is whole only up to its largest hash.
      const bound = [...these, ...those].reduce(
        (least, { fingerprint }) =>
          fingerprint.length < SKETCH_SIZE ? least : Math.min(least, Math.max(...fingerprint)),
        Infinity,
      );
      const sample = (moments: readonly Moment[]) =>
        new Set(moments.flatMap(({ fingerprint }) => fingerprint.filter((hash) => hash <= bound)));
      const [mine, yours] = [sample(these), sample(those)];
      shared += [...mine].filter((hash) => yours.has(hash)).length;
      fewer += Math.min(mine.size, yours.size);
    }
  }
  return fewer === 0 ? undefined : shared / fewer;
}

/** Gives a function that scans a delivery's parts for their moments, each part once. */
export function timelineReader(
  scan: (file: BillFile, question: Question, engine: Engine) => Promise<Contents>,
) {
  const moments = new Map<string, readonly Moment[]>();
  const timelines = new Map<string, Timeline>();
  return async (
    { parts, month, name }: Delivery,
    question: Question,
    engine: Engine,
  ): Promise<Timeline> => {
    const asked = JSON.stringify(question);
    const known = timelines.get(asked + month + name);
    if (known) return known;
    for (const { file } of parts) {
      if (!moments.has(asked + file.key))
        moments.set(asked + file.key, (await scan(file, question, engine)).moments);
    }
    const timeline = timelineOf(
      parts.flatMap(({ file }) => moments.get(asked + file.key) ?? []),
      month,
    );
    timelines.set(asked + month + name, timeline);
    return timeline;
  };
}
