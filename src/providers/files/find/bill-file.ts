import type { Hints } from '../entry.js';
import type { Engine } from '../sql/engine.js';

/** A file on disk, in S3 or in an archive. */
export interface BillFile {
  /** For messages. */
  readonly name: string;
  /** Its full path with forward slashes, the same however it was reached. */
  readonly key: string;
  readonly modifiedMs: number;
  readonly hints: Hints;
  /** The user named this very file, rather than a folder that holds it. */
  readonly named: boolean;
  /** It is one sheet of a workbook. */
  readonly sheet?: boolean;
  /** Runs `work` on a local copy, which may be gone afterwards. */
  use<Result>(engine: Engine, work: (path: string) => Promise<Result>): Promise<Result>;
  /** The run of an export that it is a part of. Parts of one run never overlap. */
  readonly run?: Run | undefined;
}

export interface Run {
  readonly id: string;
  /** The manifest, for messages. */
  readonly name: string;
  readonly rows?: number | undefined;
  /** The last day that it covers. */
  readonly reach?: string | undefined;
}

const DATA = /\.(csv|tsv|txt|json|jsonl|ndjson|parquet|xlsx?|zip|gz)$/i;
const NOT_A_BILL =
  /(^|\/)(\.[^/]*|~\$[^/]*|__MACOSX|node_modules|cost_and_usage_data_status|(output|tidy|top|risks|report)-\d{4}-\d\d\.\w+|(readme|license)\.txt|aws-programmatic-access-test-object)(\/|$)|Redshift\w+\.json$/i;

/** Whether a file inside a folder, by its path from there, is worth opening. BigQuery's parts have no extension. */
export function mayBeBill(path: string): boolean {
  return (DATA.test(path) || /\d{12}$/.test(path)) && !NOT_A_BILL.test(path);
}
