import { posix } from 'node:path';
import { groupBy, unique } from '../../model/collections.js';
import type { Finding } from '../../model/finding.js';
import { count } from '../../model/wording.js';
import { finding } from '../files/contents.js';
import { runStamp } from '../files/find/periods.js';
import { quoteText } from '../files/sql/columns.js';
import type { Plan } from '../files/sql/plan.js';
import type { RawGroup } from '../files/sql/query.js';

/** The hidden column in which Athena names the file that a row is from. */
export const PATH = '$path';

const VERSION = 'version';
/** An export that keeps its versions puts each in a folder named by its time, under its month. */
const VERSION_FOLDER = String.raw`(?i)^(.*/(?:billing_period=\d{4}-\d\d|\d{8}-\d{8})/\d{4}-?\d\d-?\d\dT[^/]*)/[^/]*$`;

/** The same plan, with each version summed apart. */
export function byVersion(plan: Plan): Plan {
  const sql = `regexp_extract("${PATH}", ${quoteText(VERSION_FOLDER)}, 1)`;
  const column = { name: PATH, sql, type: 'text' } as const;
  return { ...plan, keys: new Map([...plan.keys, [VERSION, { column, as: 'text' }]]) };
}

/** Each version holds the whole month to date, so only the newest of a month's folder counts. */
export function newestVersions(groups: readonly RawGroup[], name: string) {
  const versionOf = ({ keys }: RawGroup) => keys.get(VERSION) ?? '';
  const versions = unique(groups.map(versionOf).filter(Boolean));
  const older = new Set(
    [...groupBy(versions, (folder) => posix.dirname(folder)).values()].flatMap((own) =>
      own.toSorted((a, b) => Number(runStamp(b)) - Number(runStamp(a))).slice(1),
    ),
  );
  const message = `${name} holds ${count(older.size, 'older version')} of the export, so only the newest of each month counts. An export that overwrites itself costs less to query.`;
  const findings: Finding[] = older.size > 0 ? [finding('file-superseded', 'note', message)] : [];
  return { groups: groups.filter((group) => !older.has(versionOf(group))), findings };
}
