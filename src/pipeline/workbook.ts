import { EXIT, type ExitCode, UsageError } from '../model/errors.js';
import { addMonths, type Month, monthOf } from '../model/month.js';
import type { RunContext } from '../runtime/context.js';
import { addMainSheet } from '../sinks/gsheet/main-sheet/index.js';
import { DEFAULT_ACCOUNTS_FILE, loadSetup } from './setup.js';
import { policyWithTeams } from './teams.js';

export interface WorkbookOptions {
  readonly accounts?: string | undefined;
  readonly sheet?: string | undefined;
  readonly firstMonth?: Month | undefined;
  readonly dryRun?: boolean | undefined;
}

/** Builds the main sheet. It calls no provider: accounts come from accounts.yaml and the raw tabs. */
export async function buildWorkbook(
  options: WorkbookOptions,
  context: RunContext,
): Promise<ExitCode> {
  const setup = await loadSetup({ accounts: options.accounts, offline: true }, context);
  const { gsheet, oauth, report, cloudability } = setup.sections;
  if (!gsheet) {
    throw new UsageError(
      `${setup.file ?? DEFAULT_ACCOUNTS_FILE} names no spreadsheet. Create an empty one, and put its id under configuration, gsheet, spreadsheetId.`,
    );
  }
  const rosters = setup.rosters.filter(({ local }) => local);
  const { policy } = await policyWithTeams({ ...setup, rosters }, {}, context);
  const listed = policy.listed ?? [];
  const onlyAws = !cloudability && listed.every(({ provider }) => provider === 'Amazon');
  const year = addMonths(monthOf(context.now()), -1).slice(0, 4);

  const lines = await addMainSheet(
    {
      settings: gsheet,
      oauth,
      layout: report?.layout,
      costpullerLayout: onlyAws ? 'costpuller-aws' : 'costpuller-cloudability',
      title: options.sheet,
      firstMonth: options.firstMonth ?? (`${year}-01` as Month),
      listed,
      currency: policy.currency,
      dryRun: options.dryRun ?? false,
    },
    context,
  );
  context.info(lines.join('\n'));
  return EXIT.done;
}
