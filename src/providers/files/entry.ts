import type { AwsSignIn } from '../aws/sign-in.js';

type MappedColumn =
  | 'amount'
  | 'date'
  | 'account'
  | 'account_name'
  | 'service'
  | 'category'
  | 'charge'
  | 'currency'
  | 'provider'
  | 'cost_center'
  | 'region'
  | 'resource'
  | 'tags';

export type ColumnMapping = {
  readonly [Name in MappedColumn]?: string | undefined;
} & { readonly amount: string; readonly date: string };

export type DateOrder = 'day-first' | 'month-first';
export type DecimalMark = 'point' | 'comma';

/** What the user says of some files that their content does not. */
export interface Hints {
  readonly columns?: ColumnMapping | undefined;
  readonly provider?: string | undefined;
  readonly account?: string | undefined;
  readonly currency?: string | undefined;
  readonly category?: string | undefined;
  readonly amortized?: boolean | undefined;
  readonly dates?: DateOrder | undefined;
  readonly decimal?: DecimalMark | undefined;
  readonly encoding?: string | undefined;
}

/** A file, folder, glob or S3 prefix to read. */
export interface Entry extends Hints, AwsSignIn {
  readonly path: string;
  /** What `path` is relative to. */
  readonly folder: string;
}

export function isS3(path: string): boolean {
  return /^s3:\/\//i.test(path);
}

/** Ends a message whose remedy is a setting. */
export function setInEntry(setting: string): string {
  return `set "${setting}" for this path under configuration.files in accounts.yaml`;
}
