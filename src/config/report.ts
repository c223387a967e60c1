import { z } from 'zod';
import { sum } from '../model/decimal.js';
import { OUTPUTS } from '../model/outputs.js';
import { LAYOUTS } from '../model/report.js';
import {
  currency,
  month,
  nonNegativeAmount,
  oneOrMany,
  positiveAmount,
  section,
  text,
} from './fields.js';

const FIXED_COLUMNS =
  /^(team|date|cloud provider|payer id|cost center|account name|account id|total|currency|previous|change %|expected|deviation|deviation %|flag|note|status)$/i;

const categoryName = text.refine(
  (name) => !FIXED_COLUMNS.test(name),
  'is already the name of a column. Choose another name for the category.',
);

const percentages = z
  .record(text, nonNegativeAmount)
  .refine((shares) => sum(Object.values(shares)).eq(100), 'must add up to 100.');

const sharedAccount = section({
  account: text.describe('The id of the account whose cost the teams share.'),
  split: z
    .union([z.literal('proportional'), percentages])
    .default('proportional')
    .describe("In proportion to the teams' own spend, or a percentage for each team."),
});

export const reportSchema = section({
  outputs: oneOrMany(z.enum(OUTPUTS))
    .optional()
    .describe('What to write when -output is not given.'),
  layout: z.enum(LAYOUTS).optional(),
  unlisted: z
    .enum(['report', 'include'])
    .optional()
    .describe('Accounts not under cloud_providers: name them in the report, or give them rows.'),
  currency: currency.optional().describe('Convert every row to this currency.'),
  rates: z
    .record(currency, z.record(month, positiveAmount))
    .optional()
    .describe('Currency, then month, then the worth of one unit in the report currency.'),
  categories: z
    .record(categoryName, oneOrMany(text))
    .optional()
    .describe('Category, then service names or * patterns. A new name adds a column.'),
  anomalies: section({
    min_amount: nonNegativeAmount
      .optional()
      .describe('A smaller change is never flagged. Default 100.'),
    min_percent: nonNegativeAmount
      .optional()
      .describe('A smaller change is never flagged. Default 20.'),
  }).optional(),
  shared: z.array(sharedAccount).optional(),
  risk_ratio: positiveAmount
    .optional()
    .describe(
      'The risks file lists what costs more than this times its monthly mean. Default 1.33.',
    ),
  history_dir: text
    .optional()
    .describe('Where pulled months are kept. Default .spendsheet/history.'),
});
