import { type Command, Option } from 'commander';
import type { CostType } from '../../model/cost-type.js';
import type { Month } from '../../model/month.js';
import {
  costTypeOption,
  examples,
  fromOption,
  listOf,
  monthOption,
  nonEmpty,
  oneOf,
  repeatable,
  wholeNumber,
  withCommonFlags,
} from '../flags.js';
import type { Host } from '../host.js';
import type { CommonFlags, Start } from '../job.js';

const FORMATS = ['text', 'csv', 'json'] as const;
const GRANULARITIES = ['monthly', 'daily'] as const;
const MOST_PERIODS = 3360;

interface Flags extends CommonFlags {
  readonly groupBy?: string[];
  readonly filter?: string[];
  readonly granularity?: (typeof GRANULARITIES)[number];
  readonly month?: Month[];
  readonly last?: number;
  readonly costtype?: CostType;
  readonly include?: string[];
  readonly from?: string[];
  readonly offline?: boolean;
  readonly taggedaccounts?: boolean;
  readonly all?: boolean;
  readonly format?: (typeof FORMATS)[number];
  readonly chart?: string;
}

const KEYS = `
Keys:
  Any source:      account, team, provider, service, category
  Billing files:   also region, usage-type, operation, resource, tag:KEY
  Cost Explorer:   also region, usage-type, operation, tag:KEY, cost-category:NAME, and its own
                   dimensions, such as instance-type, purchase-type, az and record-type`;

const EXAMPLES = examples({
  'Which services, in which accounts, over six months':
    'spendsheet query --group-by service,account',
  "One team's last two weeks": 'spendsheet query --filter team=Data --granularity daily --last 14',
  'A billing file by a tag, with a chart':
    'spendsheet query --from bill.csv.gz --group-by tag:env --chart env.svg',
});

export function addQueryCommand(program: Command, start: Start, host: Host): void {
  const command = program
    .command('query')
    .summary('ask where the money went, by service, resource, tag or day')
    .option(
      '--group-by <keys>',
      'one key, or two with a comma (default: service)',
      listOf(nonEmpty),
    )
    .option('--filter <key=value>', 'or key!=value; * stands for any text; repeatable', repeatable)
    .option('--granularity <period>', 'monthly (the default) or daily', oneOf(GRANULARITIES))
    .addOption(monthOption(host, '2024-08, or a range 2024-01..2024-08'))
    .addOption(
      new Option('--last <n>', 'the last n months, or days if daily (default: 6 months, 30 days)')
        .argParser(wholeNumber(1, MOST_PERIODS))
        .conflicts('month'),
    )
    .addOption(costTypeOption())
    .option(
      '--include <list>',
      'credits, tax, discounts or all, which are otherwise left out',
      listOf(oneOf(['credits', 'tax', 'discounts', 'all'])),
    )
    .addOption(fromOption())
    .option('--offline', 'use stored months and call no provider')
    .option('--taggedaccounts', "take AWS teams from each account's costpuller_category tag")
    .option('--all', 'show every group, not only those that make up 95% of cost')
    .option('--format <format>', 'text (the default), csv or json', oneOf(FORMATS))
    .option(
      '--chart <file>',
      'also write a chart: .svg, or .json for the Vega-Lite spec',
      nonEmpty,
    );
  withCommonFlags(command)
    .addHelpText('after', `${KEYS}\n${EXAMPLES}`)
    .action((flags: Flags) =>
      start(flags, async (context, { stdout: display }) => {
        const { runQuery } = await import('../../pipeline/query.js');
        const {
          month: months,
          costtype: costType = 'UnblendedCost',
          taggedaccounts: taggedAccounts,
        } = flags;
        return runQuery({ ...flags, months, costType, taggedAccounts, display }, context);
      }),
    );
}
