import { z } from 'zod';
import {
  endpoint,
  oneOrMany,
  parsedText,
  section,
  text,
  trueOrFalse,
  wholeNumber,
} from '../../config/fields.js';

export interface TableName {
  readonly project: string;
  readonly dataset: string;
  readonly table: string;
  /** `project.dataset.table`, safe between backticks. */
  readonly full: string;
}

// A name cannot be a query parameter, so only these characters ever reach the SQL.
const PROJECT = String.raw`(?:[a-z][a-z\d.-]*\.[a-z]+:)?[a-z](?:[a-z\d-]*[a-z\d])?`;
const TABLE = new RegExp(String.raw`^(${PROJECT})[.:](\w{1,1024})\.(\w[\w-]{0,1023})$`, 'i');

function parseTable(written: string): TableName | undefined {
  const [, project, dataset, table] = TABLE.exec(written.replace(/^`(.*)`$/, '$1')) ?? [];
  if (!project || !dataset || !table) return undefined;
  return { project, dataset, table, full: `${project}.${dataset}.${table}` };
}

const UNITS = ['', 'K', 'M', 'G', 'T'];

function parseBytes(written: string): string | undefined {
  const [, digits, unit = ''] = /^([1-9]\d{0,17}) ?(?:([KMGT])i?B)?$/i.exec(written) ?? [];
  return digits && String(BigInt(digits) * 1024n ** BigInt(UNITS.indexOf(unit.toUpperCase())));
}

const matching = (pattern: RegExp, wanted: string) =>
  parsedText((written) => (pattern.test(written) ? written : undefined), wanted);

const gcpSection = section({
  table: oneOrMany(
    parsedText(parseTable, 'project.dataset.table, in letters, digits, underscores and hyphens'),
  ).describe('A standard, detailed or FOCUS billing export, or a list of them.'),
  project: matching(new RegExp(`^(${PROJECT}|\\d+)$`, 'i'), 'a project id')
    .optional()
    .describe("The project that runs and pays for the query. Default: the table's."),
  location: matching(/^[a-z][\w-]*$/i, 'a location, such as EU or europe-west1')
    .optional()
    .describe("The dataset's location. Default: BigQuery looks it up."),
  maximum_bytes_billed: parsedText(parseBytes, 'a size, such as 500 GiB')
    .optional()
    .describe('A query that would scan more fails, at no charge. Default: 100 GiB.'),
  deadline_seconds: wholeNumber(1, 21_600)
    .optional()
    .describe('A query that runs longer is cancelled. Default: 600.'),
  skip_old_partitions: trueOrFalse
    .optional()
    .describe('Scan only rows exported since a week before the first month. Not for views.'),
  credentials: text.optional().describe('A key file. Default: the usual Google credentials.'),
  access_token: text
    .optional()
    .describe('A token with the BigQuery scope, in place of signing in.'),
  endpoint: endpoint.optional().describe('Default: bigquery.googleapis.com.'),
});

export type GcpSettings = z.output<typeof gcpSection>;

export const gcpSchema = oneOrMany(gcpSection).check(
  z.superRefine((sections: GcpSettings[], check) => {
    const names = sections.flatMap(({ table }) => table.map(({ full }) => full));
    const repeated = names.find((name, index) => names.indexOf(name) !== index);
    if (repeated) check.addIssue(`names ${repeated} twice. Remove one.`);
  }),
);
