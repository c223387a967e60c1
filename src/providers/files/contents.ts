import type { DetailField, DetailLine } from '../../model/detail.js';
import type { Finding, Severity } from '../../model/finding.js';
import type { Money } from '../../model/money.js';
import type { Month } from '../../model/month.js';

/** What one file holds for one month. */
export interface Portion {
  readonly month: Month;
  readonly lines: readonly DetailLine[];
  readonly rows: number;
  /** The file's own totals. */
  readonly totals?: readonly Money[] | undefined;
  /** Those of its lines that the totals leave out. */
  readonly uncovered?: readonly Money[];
  /** The last day with usage, where the file goes by day. */
  readonly reach?: string | undefined;
  /** Where the file says whether the invoice is out. */
  readonly invoiced?: boolean | undefined;
  readonly findings: readonly Finding[];
}

export interface NamedPortion extends Portion {
  /** For messages. It is the same for all parts of one export. */
  readonly name: string;
}

/** How many hashes a fingerprint has at most. */
export const SKETCH_SIZE = 16;

/** The lines of one account and service that start at one time. */
export interface Moment {
  readonly line: DetailLine;
  /** `YYYY-MM-DD` and minutes; empty if the file has no dates of usage. */
  readonly day: string;
  readonly minutes: number;
  /** The smallest hashes of its lines: a sample that is alike in files with the same lines. */
  readonly fingerprint: readonly number[];
}

export interface Contents {
  /** The format's title. */
  readonly format: string;
  readonly portions: readonly Portion[];
  readonly rows: number;
  /** It sums up a bill that another format gives line by line. */
  readonly summary: boolean;
  /** It may be one of several invoices rather than the month to date. */
  readonly invoices?: boolean | undefined;
  /** It names no accounts, yet stands for all of them. */
  readonly wholeBill?: boolean;
  /** Some other figure stands in for the cost type. */
  readonly substituted?: boolean;
  /** Set for a format that holds either actual or amortized cost; `unknown` if it does not show. */
  readonly view?: 'actual' | 'amortized' | 'unknown' | undefined;
  readonly lacking: readonly DetailField[];
  /** The columns that tell its lines apart. */
  readonly identity: readonly string[];
  readonly moments: readonly Moment[];
}

export function finding(code: string, severity: Severity, message: string): Finding {
  return { code, severity, message };
}
