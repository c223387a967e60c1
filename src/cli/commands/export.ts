import type { Command } from 'commander';
import type { CostType } from '../../model/cost-type.js';
import { LIMITS } from '../../model/limits.js';
import { DEFAULT_HISTORY_MONTHS, type Month } from '../../model/month.js';
import { type Output, OUTPUTS } from '../../model/outputs.js';
import { type Layout, LAYOUTS } from '../../model/report.js';
import {
  costTypeOption,
  examples,
  fromOption,
  listOf,
  monthOption,
  nonEmpty,
  oneOf,
  wholeNumber,
  withCommonFlags,
} from '../flags.js';
import type { Host } from '../host.js';
import type { CommonFlags, Start } from '../job.js';

interface Flags extends CommonFlags {
  readonly month?: Month[];
  readonly output?: Output[];
  readonly from?: string[];
  readonly costtype?: CostType;
  readonly csv?: string;
  readonly report?: string;
  readonly outDir?: string;
  readonly layout?: Layout;
  readonly history: number;
  readonly offline?: boolean;
  readonly dryRun?: boolean;
  readonly allowPartial?: boolean;
  readonly strict?: boolean;
  readonly taggedaccounts?: boolean;
  readonly awswritetags?: boolean;
}

const EXAMPLES = examples({
  'Last month, as accounts.yaml says': 'spendsheet',
  'One month, as a CSV and a page to mail': 'spendsheet -month 2024-08 -output csv,html',
  'A billing file, with no configuration': 'spendsheet --from bill.csv.gz',
  'Half a year, amortized, into a folder':
    'spendsheet -month 2024-01..2024-06 -costtype AmortizedCost --out-dir h1',
});

const EXIT_CODES = `
Long flags take one dash or two.
Exit codes: 0 done; 1 failed, earlier outputs untouched; 2 bad flags or configuration;
3 written, but it does not tie out, is partial, or --strict met a warning.`;

export function addExportCommand(program: Command, start: Start, host: Host): Command {
  const command = program
    .command('export', { isDefault: true })
    .summary("write a month's sheet (the default command)")
    .addOption(monthOption(host, '2024-08, or a range 2024-01..2024-08 (default: last month)'))
    .option(
      '--output <list>',
      `${OUTPUTS.join(', ')} (default: report.outputs, else gsheet if configured, else csv)`,
      listOf(oneOf(OUTPUTS)),
    )
    .addOption(fromOption())
    .addOption(costTypeOption())
    .option(
      '--csv <file>',
      'where the CSV goes; - is standard output (default: output-YYYY-MM.csv)',
      nonEmpty,
    )
    .option('--report <file>', 'where the text report goes (default: report-YYYY-MM.txt)', nonEmpty)
    .option('--out-dir <folder>', 'where files go (default: here)', nonEmpty)
    .option(
      '--layout <name>',
      "canonical or costpuller (default: canonical, or the workbook's own)",
      oneOf(LAYOUTS),
    )
    .option(
      '--history <months>',
      'earlier months to compare with; 0 turns it off',
      wholeNumber(0, LIMITS.months),
      DEFAULT_HISTORY_MONTHS,
    )
    .option('--offline', 'use stored months and call no provider')
    .option('--dry-run', 'pull, and show what would be written')
    .option('--allow-partial', 'publish although a source failed')
    .option('--strict', 'exit 3 on any warning')
    .option(
      '--taggedaccounts',
      "take AWS teams from each account's tag: aws.teams.tag, else costpuller_category",
    )
    .option('--awswritetags', "write each listed AWS account's team to that tag, then exit");
  return withCommonFlags(command)
    .addHelpText('after', `${EXAMPLES}\n${EXIT_CODES}`)
    .allowExcessArguments()
    .hook('preAction', ({ args: [stray] }) => {
      if (stray !== undefined) command.error(`error: ${strayArgument(stray, program)}`);
    })
    .action((flags: Flags) =>
      start(flags, async (context, terminal) => {
        if (flags.awswritetags) {
          const { writeTeamTags } = await import('../../pipeline/write-team-tags.js');
          return writeTeamTags(
            { accounts: flags.accounts, preview: flags.debug === true || flags.dryRun === true },
            context,
          );
        }
        const { exportMonths } = await import('../../pipeline/export.js');
        const {
          month: months,
          costtype: costType = 'UnblendedCost',
          taggedaccounts: taggedAccounts,
        } = flags;
        return exportMonths(
          { ...flags, months, costType, taggedAccounts, display: terminal.stderr },
          context,
        );
      }),
    );
}

/** This is the default command, so a misspelt command or a value without its flag ends up here. */
function strayArgument(text: string, program: Command): string {
  const meant = /^\d{4}-\d\d/.test(text)
    ? `-month ${text}`
    : program.commands.map((own) => own.name()).find((name) => name.startsWith(text.slice(0, 2)));
  const advice =
    meant && !/[./]\w*[a-z]/i.test(text)
      ? `Did you mean ${meant}?`
      : 'To read billing files, put --from before each, or quote the glob. See -help.';
  return `"${text}" is no command, and follows no flag. ${advice}`;
}
