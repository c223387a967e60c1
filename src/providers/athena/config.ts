import type { z } from 'zod';
import { oneOrMany, parsedText, section, text } from '../../config/fields.js';
import { signInFields } from '../aws/config.js';

const outputLocation = parsedText(
  (written) => (/^s3:\/\/[\w.-]+(\/|$)/.test(written) ? written : undefined),
  'a place such as s3://my-bucket/athena-results/',
);

const table = section({
  database: text.describe('The database that holds the table.'),
  table: text.describe('A table or view of a Cost and Usage Report, or of FOCUS.'),
  workgroup: text.optional().describe('Default: primary.'),
  catalog: text.optional().describe('Default: AwsDataCatalog.'),
  output_location: outputLocation
    .optional()
    .describe('Where results go, if the workgroup does not say.'),
  ...signInFields,
});

export type AthenaTable = z.output<typeof table>;

export const athenaSchema = oneOrMany(table);
