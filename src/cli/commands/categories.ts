import type { Command } from 'commander';
import type { Month } from '../../model/month.js';
import type { Basis } from '../../pipeline/categories-drafts.js';
import type { CategoryOptions } from '../../pipeline/categories.js';
import {
  examples,
  listOf,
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
    Pick<CategoryOptions, 'payer' | 'out' | 'format' | 'merge' | 'apply' | 'dryRun'> {
  readonly month?: Month[];
  readonly default?: string;
}

const EXAMPLES = examples({
  'Print rules that follow the top two levels of units': 'spendsheet categories ou Unit --depth 2',
  'Write program codes for CloudFormation':
    'spendsheet categories codes Program --chart chart.json --tags CostCenter --format cloudformation --out program.json',
  "Make the AWS console show the sheet's teams, from August on":
    'spendsheet categories teams Team --apply -month 2024-08',
});

export function addCategoriesCommand(program: Command, start: Start, host: Host): void {
  const categories = program
    .command('categories')
    .summary('make AWS Cost Category rules, so that the console agrees with the sheet')
    .description('Makes AWS Cost Category rules and prints them. Only --apply changes AWS.')
    .addHelpText('after', EXAMPLES);

  const withSharedFlags = (command: Command) =>
    withCommonFlags(
      command
        .argument('<name>', "the cost category's name")
        .option('--out <file>', 'write the rules to a file (default: standard output)', nonEmpty)
        .option(
          '--format <name>',
          'json, or cloudformation for an AWS::Include snippet',
          oneOf(['json', 'cloudformation']),
          'json',
        )
        .option('--apply', 'show the difference, then create or update the category in AWS')
        .option('--dry-run', 'show the difference, and change nothing')
        .addOption(monthOption(host, 'the month that the rules take effect (default: last month)'))
        .option('--default <value>', 'the value of spend that no rule matches')
        .option('--merge', 'accept names that collide once cleaned')
        .option('--payer <name>', 'which of several payers: its name, id or profile', nonEmpty),
    );
  const run = (name: string, flags: Flags, basis: Basis) =>
    start(flags, async (context) => {
      const { makeCategory } = await import('../../pipeline/categories.js');
      const { month: months, default: defaultValue } = flags;
      return makeCategory({ ...flags, name, basis, months, defaultValue }, context);
    });

  withSharedFlags(
    categories
      .command('ou')
      .description('each account under its path of organisational units')
      .requiredOption('--depth <levels>', 'where to cut the path: 1 to 5', wholeNumber(1, 5)),
  ).action((name: string, flags: Flags & { depth: number }) =>
    run(name, flags, { by: 'ou', depth: flags.depth }),
  );

  withSharedFlags(
    categories
      .command('codes')
      .description('resources and accounts under the program code that their tag ends with')
      .requiredOption('--chart <file or url>', 'a JSON object from code to name', nonEmpty)
      .requiredOption(
        '--tags <keys>',
        'the tag keys that hold a code, as a comma list',
        listOf((key) => nonEmpty(key.trim())),
      ),
  ).action((name: string, flags: Flags & { chart: string; tags: string[] }) =>
    run(name, flags, { by: 'codes', chart: flags.chart, tags: flags.tags }),
  );

  withSharedFlags(
    categories
      .command('teams')
      .description('each account under its team in accounts.yaml')
      .option('--taggedaccounts', "also take teams from the accounts' tags, as the export does"),
  ).action((name: string, flags: Flags & { taggedaccounts?: boolean }) =>
    run(name, flags, { by: 'teams', taggedAccounts: flags.taggedaccounts ?? false }),
  );
}
