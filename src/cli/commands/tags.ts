import { type Command, InvalidArgumentError } from 'commander';
import type { CostType } from '../../model/cost-type.js';
import type { Month } from '../../model/month.js';
import { TAG_TABLES } from '../../model/tag-policy.js';
import type { TagOptions } from '../../pipeline/tags.js';
import {
  costTypeOption,
  examples,
  fromOption,
  monthOption,
  nonEmpty,
  oneOf,
  wholeNumber,
  withCommonFlags,
} from '../flags.js';
import type { Host } from '../host.js';
import type { CommonFlags, Start } from '../job.js';

interface Flags
  extends
    CommonFlags,
    Pick<TagOptions, 'from' | 'format' | 'table' | 'top' | 'out' | 'strict' | 'minShare'> {
  readonly month?: Month[];
  readonly costtype?: CostType;
  readonly taggedaccounts?: boolean;
}

const EXAMPLES = examples({
  'What is worst tagged in a bill': 'spendsheet tags --from bill.parquet',
  'Every resource to fix, as a file': 'spendsheet tags -month 2024-08 --format csv --out fix.csv',
  'Fail a CI job under 95%': 'spendsheet tags --strict --min-share 95',
});

export function addTagsCommand(program: Command, start: Start, host: Host): void {
  const command = program
    .command('tags')
    .summary('check billing files against the tag policy, by money')
    .description('Checks billing files against configuration.tags.policy in accounts.yaml.')
    .addOption(
      monthOption(host, '2024-08, or a range (default: last month; with --from, the newest)'),
    )
    .addOption(fromOption())
    .addOption(costTypeOption())
    .option('--format <name>', 'text, csv or json', oneOf(['text', 'csv', 'json']), 'text')
    .option(
      '--table <name>',
      `only this table: ${TAG_TABLES.join(', ')} (default for csv: the first)`,
      oneOf(TAG_TABLES),
    )
    .option('--top <rows>', 'rows in a list (default: 10 as text, else all)', wholeNumber(1, 1e6))
    .option('--out <file>', 'write to a file (default: standard output)', nonEmpty)
    .option('--strict', 'exit 3 if any spend does not comply, or on a warning')
    .option(
      '--min-share <percent>',
      'exit 3 if less complies; --strict then allows the rest',
      percent,
    )
    .option('--taggedaccounts', "take AWS teams from the accounts' tags, as the export does");
  withCommonFlags(command)
    .addHelpText('after', EXAMPLES)
    .action((flags: Flags) =>
      start(flags, async (context, { stdout: display }) => {
        const { checkTags } = await import('../../pipeline/tags.js');
        const { month: months, costtype: costType = 'UnblendedCost' } = flags;
        return checkTags(
          { ...flags, months, costType, taggedAccounts: flags.taggedaccounts, display },
          context,
        );
      }),
    );
}

function percent(text: string): string {
  const [, digits] = /^(100(?:\.0{1,9})?|\d{1,2}(?:\.\d{1,9})?)%?$/.exec(text) ?? [];
  if (!digits) throw new InvalidArgumentError('Give a percentage from 0 to 100, such as 95.');
  return digits;
}
