import { z } from 'zod';
import {
  currency,
  oneOrMany,
  parsedText,
  section,
  text,
  trueOrFalse,
} from '../../config/fields.js';
import { signInFields } from '../aws/config.js';

const column = (meaning: string) => text.optional().describe(`The column with ${meaning}.`);

const columns = section({
  amount: text.describe('The column with the amount.'),
  date: text.describe('The column with the date or month that the line is billed in.'),
  account: column('the account id'),
  account_name: column("the account's name"),
  service: column('the service or product'),
  category: column('the category, such as Compute'),
  charge: column('the kind of charge: tax, credit, refund, discount, purchase or usage'),
  currency: column('the currency code'),
  provider: column("the vendor's name"),
  cost_center: column('the cost center'),
  region: column('the region'),
  resource: column('the resource id'),
  tags: column('tags as a JSON object'),
});

const encoding = parsedText((label) => {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}, 'an encoding, such as windows-1251 or shift_jis');

const entry = section({
  path: text.describe('A file, a folder, a glob, or s3://bucket/prefix.'),
  columns: columns.optional().describe('How to read a table of no known format.'),
  provider: text.optional().describe('The vendor, where the files name none.'),
  account: text.optional().describe('The account id, where the files name none.'),
  currency: currency.optional().describe('The currency, where the files name none.'),
  category: text.optional().describe('The category, where the files name none.'),
  amortized: trueOrFalse.optional().describe('Whether an Azure export holds amortized cost.'),
  dates: z.enum(['day-first', 'month-first']).optional().describe('How to read 01/02/2024.'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark of amounts.'),
  encoding: encoding.optional().describe('Default: UTF-8, UTF-16 or Windows-1252, as found.'),
  ...signInFields,
}).refine(
  (own) => !own.columns || Boolean(own.provider ?? own.columns.provider),
  'has columns, so it needs a provider too. Add one, such as provider: Datadog.',
);

export const filesSchema = oneOrMany(entry);

export type FilesSettings = z.output<typeof filesSchema>;
