import { type Command, InvalidArgumentError } from 'commander';
import { type Month, parseMonth } from '../../model/month.js';
import { examples, nonEmpty, withCommonFlags } from '../flags.js';
import type { Host } from '../host.js';
import type { CommonFlags, Start } from '../job.js';

interface Flags extends CommonFlags {
  readonly month?: Month;
  readonly sheet?: string;
  readonly dryRun?: boolean;
}

const EXAMPLES = examples({
  'The calendar year': 'spendsheet workbook',
  'A financial year from April, beside the present sheet':
    'spendsheet workbook -month 2025-04 --sheet FY26',
});

export const addWorkbookCommand: (program: Command, start: Start, host: Host) => void = (
  program,
  start,
) => {
  const command = program
    .command('workbook')
    .summary('build the main sheet of a Google spreadsheet')
    .description(
      'Adds a main sheet to the spreadsheet: accounts by team, twelve months, totals and a chart. No existing sheet is changed.',
    )
    .option(
      '--month <month>',
      "the first of the twelve months (default: January of last month's year)",
      firstMonth,
    )
    .option(
      '--sheet <name>',
      "the new sheet's name (default: mainSheetName, else Cloud spend)",
      nonEmpty,
    )
    .option('--dry-run', 'show what would be added');
  withCommonFlags(command)
    .addHelpText('after', EXAMPLES)
    .action((flags: Flags) =>
      start(flags, async (context) => {
        const { buildWorkbook } = await import('../../pipeline/workbook.js');
        return buildWorkbook({ ...flags, firstMonth: flags.month }, context);
      }),
    );
};

/** It may lie in the future: next year's sheet is built before its months have tabs. */
function firstMonth(text: string): Month {
  const month = parseMonth(text);
  if (!month) throw new InvalidArgumentError('Write the first month alone, as 2024-01.');
  return month;
}
