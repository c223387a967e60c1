import type { Command } from 'commander';
import type { Month } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import type { InitPlan } from '../../pipeline/init.js';
import type { RunContext } from '../../runtime/context.js';
import { examples, monthOption, nonEmpty, repeatable, withCommonFlags } from '../flags.js';
import type { Host } from '../host.js';
import type { CommonFlags, Start } from '../job.js';

interface Flags extends CommonFlags {
  readonly aws?: boolean;
  readonly awsProfile?: string[];
  readonly azureScope?: string[];
  readonly gcpTable?: string;
  readonly ibmEnterprise?: string;
  readonly cloudability?: boolean;
  readonly from?: string[];
  readonly spreadsheet?: string;
  readonly listAccounts?: boolean;
  readonly month?: Month[];
}

const EXAMPLES = examples({
  'Answer a few questions': 'spendsheet init',
  'One AWS payer, with its accounts listed': 'spendsheet init --aws-profile payer --list-accounts',
  'A folder of billing exports': 'spendsheet init --from exports/',
});

export function addInitCommand(program: Command, start: Start, host: Host): void {
  const command = program
    .command('init')
    .summary('write a first accounts.yaml')
    .description('Writes a short accounts.yaml, and never overwrites. With no source, it asks.')
    .option('--aws', 'AWS, with the usual credentials')
    .option('--aws-profile <name>', "AWS, with a payer's profile; repeatable", repeatable)
    .option('--azure-scope <scope>', 'Azure, such as /subscriptions/<id>; repeatable', repeatable)
    .option('--gcp-table <table>', "GCP's billing export, as project.dataset.table", nonEmpty)
    .option('--ibm-enterprise <id>', 'IBM Cloud, with its key in IBMCLOUD_API_KEY', nonEmpty)
    .option('--cloudability', 'Cloudability, with its key in CLOUDABILITY_API_KEY')
    .option('--from <path>', 'billing files; repeatable', repeatable)
    .option('--spreadsheet <link>', 'a Google Sheet to write to: its link or id', nonEmpty)
    .option('--list-accounts', 'pull a month to list the accounts (always, for files alone)')
    .addOption(monthOption(host, "the month to list (default: last month, or the files' newest)"));
  withCommonFlags(command)
    .addHelpText('after', EXAMPLES)
    .action((flags: Flags) =>
      start(flags, async (context) => {
        const { DEFAULT_ACCOUNTS_FILE } = await import('../../pipeline/setup.js');
        const { requireNewFile, writeStarter } = await import('../../pipeline/init.js');
        const file = flags.accounts ?? DEFAULT_ACCOUNTS_FILE;
        await requireNewFile(file);
        const plan = await planOf(flags, host, context);
        return writeStarter(file, { ...plan, month: flags.month?.at(-1) }, context);
      }),
    );
}

async function planOf(flags: Flags, host: Host, context: RunContext): Promise<InitPlan> {
  const { gcpTable, ibmEnterprise, cloudability, from: files, spreadsheet } = flags;
  const services = {
    awsProfiles: flags.awsProfile ?? (flags.aws ? [] : undefined),
    azureScopes: flags.azureScope,
    gcpTable,
    ibmEnterprise,
    cloudability,
  };
  const hasService = Object.values(services).some(Boolean);
  if (hasService || files) {
    const listAccounts = flags.listAccounts ?? !hasService;
    return { starter: { ...services, files, spreadsheet }, listAccounts };
  }
  if (context.interactive) {
    const { interview } = await import('../interview.js');
    const { starter, listAccounts } = await interview(host);
    return {
      starter: { ...starter, spreadsheet: starter.spreadsheet ?? spreadsheet },
      listAccounts,
    };
  }
  const { awsProfileNames } = await import('../../providers/aws/profiles.js');
  const profiles = await awsProfileNames();
  const offer = profiles.length > 0 ? ` Your AWS profiles are ${listed(profiles, 12)}.` : '';
  context.info(
    `No source was named, so the file starts with AWS. "init -help" has the others.${offer}`,
  );
  return { starter: { awsProfiles: [], spreadsheet }, listAccounts: flags.listAccounts ?? false };
}
