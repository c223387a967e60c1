import { lstat, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type FoundAccount, type Starter, starterText } from '../config/starter.js';
import { checkWritable } from '../disk/atomic-write.js';
import { explainFileError } from '../disk/file-errors.js';
import { accountKey, NO_ACCOUNT, NO_ACCOUNT_NAME } from '../model/account.js';
import { codeOf, EXIT, type ExitCode, RunError, UsageError } from '../model/errors.js';
import type { Month } from '../model/month.js';
import { count } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import { paidRequestsLine } from '../sinks/summary.js';
import { configuredSetup } from './configuration.js';
import { defaultMonth } from './default-month.js';
import { prepareReports } from './reports.js';
import type { Setup } from './setup.js';

const SCHEMA = fileURLToPath(new URL('../../accounts.schema.json', import.meta.url));
const COST_TYPE = 'UnblendedCost';

export interface InitPlan {
  readonly starter: Starter;
  /** Fill `cloud_providers` with the accounts that the sources show. */
  readonly listAccounts: boolean;
  readonly month?: Month | undefined;
}

/** Refuses before any question is asked or any request is paid for. */
export async function requireNewFile(file: string): Promise<void> {
  if (await lstat(file).catch(() => undefined)) throw alreadyThere(file);
  await checkWritable(file);
}

/** Writes a first accounts.yaml. */
export async function writeStarter(
  file: string,
  plan: InitPlan,
  context: RunContext,
): Promise<ExitCode> {
  const folder = dirname(resolve(file));
  const files = plan.starter.files?.map((path) => seenFrom(folder, path));
  const textWith = (accounts: readonly FoundAccount[]) =>
    starterText({ ...plan.starter, files }, { schema: schemaFrom(folder), accounts });
  const setupOf = (offline: boolean) =>
    configuredSetup({ file, text: textWith([]) }, { offline }, context);

  const { secrets } = setupOf(true);
  let found: { month?: Month; accounts: FoundAccount[] } = { accounts: [] };
  let exitCode: ExitCode = EXIT.done;
  try {
    if (plan.listAccounts) found = await findAccounts(setupOf(false), plan, context);
  } catch (error) {
    // Flags are easily given again, but answers typed at a terminal would be lost.
    if (!context.interactive || !(error instanceof RunError)) throw error;
    context.info(`The accounts could not be listed: ${error.message}`);
    exitCode = EXIT.attention;
  } finally {
    if (context.paidRequests() > 0) context.info(paidRequestsLine(context.paidRequests()));
  }

  const { month, accounts } = found;
  await writeNew(file, textWith(accounts));
  const steps = [
    ...(secrets.length > 0 ? ['Set the ${VARIABLES} that it names.'] : []),
    ...(accounts.length > 0 ? ['Move each account under its team.'] : []),
    `Run "spendsheet doctor", then "spendsheet${month ? ` -month ${month}` : ''}".`,
  ];
  const listing = accounts.length > 0 ? ` with ${count(accounts.length, 'account')}` : '';
  context.info(`Wrote ${file}${listing}. ${steps.join(' ')}`);
  return exitCode;
}

async function findAccounts(setup: Setup, plan: InitPlan, context: RunContext) {
  const from = setup.sources.every(({ kind }) => kind === 'files') ? plan.starter.files : undefined;
  const month = plan.month ?? (await defaultMonth(setup, { from, costType: COST_TYPE }, context));
  const reports = await prepareReports(
    { ...setup, historyDir: undefined },
    { months: [month], costType: COST_TYPE, history: 0 },
    context,
  );
  const rows = reports.flatMap(({ report }) => report.rows);
  const accounts = [...new Map(rows.map((row) => [accountKey(row), row])).values()].map((row) => ({
    ...row,
    accountId: row.accountId === NO_ACCOUNT ? NO_ACCOUNT_NAME : row.accountId,
  }));
  return { month, accounts };
}

/** Paths in the file are relative to it; those on the command line, to the current folder. */
function seenFrom(folder: string, path: string): string {
  return isAbsolute(path) || path.includes('://') ? path : relative(folder, path) || '.';
}

function schemaFrom(folder: string): string {
  const path = relative(folder, SCHEMA);
  return path.startsWith('..') ? SCHEMA : path;
}

async function writeNew(file: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw alreadyThere(file);
    await rm(file, { force: true });
    throw new RunError(`cannot write ${file}: ${explainFileError(error)}`);
  }
}

function alreadyThere(file: string): UsageError {
  return new UsageError(
    `${file} already exists, and init never overwrites. Name another file with -accounts.`,
  );
}
