import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { keyName } from '../config/faults.js';
import { checkWritable } from '../disk/atomic-write.js';
import { unique } from '../model/collections.js';
import { EXIT, type ExitCode, messageOf } from '../model/errors.js';
import { addMonths, type Month, monthOf } from '../model/month.js';
import { count, listed } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import { type CheckResult, checklist } from '../sinks/checklist.js';
import { type Display, paidRequestsLine } from '../sinks/summary.js';
import { checkWebhook } from '../sinks/webhook.js';
import { openDestinations, openWorkbook } from './destinations.js';
import { checkSources } from './reports.js';
import { loadSetup, type Setup, type SetupOptions } from './setup.js';

export interface DoctorOptions extends SetupOptions {
  readonly outDir?: string | undefined;
  readonly display: Display;
}

type Check = readonly [subject: string, run: () => Promise<string>];

const READABLE_BY_OTHERS = 0o044;

/** Tries everything that a run depends on, side by side, and changes nothing. */
export async function examine(options: DoctorOptions, context: RunContext): Promise<ExitCode> {
  const setup = await loadSetup({ ...options, notifies: true }, context);
  checkSources(setup, 'UnblendedCost');
  const month = addMonths(monthOf(context.now()), -1);
  const checks = [...sourceChecks(setup, context), ...outputChecks(setup, options, month, context)];
  const results = [
    configurationResult(setup),
    ...(await exposedSecrets(setup)),
    ...(await Promise.all(checks.map((check) => resultOf(check, context)))),
  ];
  await context.print(context.redact(checklist(results, options.display)));
  if (context.paidRequests() > 0) context.info(paidRequestsLine(context.paidRequests()));
  return results.some(({ state }) => state === 'failed') ? EXIT.failed : EXIT.done;
}

async function resultOf([subject, run]: Check, context: RunContext): Promise<CheckResult> {
  const task = context.task(`Checking ${subject}`);
  try {
    return { subject, state: 'passed', text: await run() };
  } catch (error) {
    context.signal.throwIfAborted();
    return { subject, state: 'failed', text: context.redact(messageOf(error)) };
  } finally {
    task.finish();
  }
}

function configurationResult({ file = '', policy }: Setup): CheckResult {
  const teams = unique(policy.listed?.map(({ team }) => team) ?? []);
  const text = policy.listed
    ? `${file} lists ${count(policy.listed.length, 'account')} in ${count(teams.length, 'team')}`
    : `${file} lists no accounts, so every account gets a row`;
  return { subject: 'configuration', state: 'passed', text };
}

async function exposedSecrets({ file = '', secrets }: Setup): Promise<CheckResult[]> {
  const typedIn = secrets.filter(({ literal }) => literal).map(({ path }) => keyName(path));
  const keyFile = process.env.GOOGLE_APPLICATION_CREDENTIALS;
  const warnings = [
    typedIn.length > 0 &&
      (await othersCanRead(file)) &&
      `Others can read ${file}, which holds ${listed(typedIn)}. Write \${VARIABLE} there instead, or run: chmod 600 ${file}`,
    keyFile &&
      (await othersCanRead(keyFile)) &&
      `Others can read the Google credentials. Run: chmod 600 ${keyFile}`,
  ];
  return warnings.flatMap((text) => (text ? [{ subject: 'secrets', state: 'warning', text }] : []));
}

async function othersCanRead(path: string): Promise<boolean> {
  // Windows keeps access lists, and its mode bits say nothing of them.
  if (process.platform === 'win32') return false;
  const stats = await stat(path).catch(() => undefined);
  return stats !== undefined && (stats.mode & READABLE_BY_OTHERS) !== 0;
}

function sourceChecks({ sources, rosters }: Setup, context: RunContext): Check[] {
  return [...sources, ...rosters].flatMap((part): Check[] => {
    const check = part.check?.bind(part, context);
    return check ? [['name' in part ? part.name : 'teams', check]] : [];
  });
}

function outputChecks(
  setup: Setup,
  { outDir }: DoctorOptions,
  month: Month,
  context: RunContext,
): Check[] {
  const { historyDir = '', sections } = setup;
  const { gsheet, notify, report } = sections;
  const files = async () => {
    const destinations = await openDestinations(setup, { outDir });
    const paths = [...destinations.files, destinations.textReport].map((own) => own.path(month));
    for (const path of paths) await checkWritable(path);
    return `can write ${listed(paths)}`;
  };
  const history = async () => {
    await checkWritable(join(historyDir, `${month}.arrow`));
    return `can store months in ${historyDir}`;
  };
  const workbook = async () => (await openWorkbook(setup, report?.layout)).check(month, context);
  return [
    ['outputs', files],
    ['history', history],
    ...(gsheet ? [['gsheet', workbook] as const] : []),
    ...(notify ? [['notify', () => checkWebhook(notify.webhook, context)] as const] : []),
  ];
}
