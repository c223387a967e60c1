import { existsSync } from 'node:fs';
import { checkWritable, writeAtomically } from '../disk/atomic-write.js';
import { EXIT, type ExitCode, RunError, UsageError } from '../model/errors.js';
import { addMonths, type Month, monthOf } from '../model/month.js';
import { count, listed, oneLine } from '../model/wording.js';
import type { AwsPayer } from '../providers/aws/config.js';
import { RULE_FORMATS } from '../providers/aws/cost-categories/formats.js';
import {
  requireEffectiveMonth,
  requireName,
  withinLimits,
} from '../providers/aws/cost-categories/limits.js';
import { planChange, type WantedCategory } from '../providers/aws/cost-categories/plan.js';
import { payerName } from '../providers/aws/sign-in.js';
import type { RunContext } from '../runtime/context.js';
import { type Basis, draftRules, type Estate } from './categories-drafts.js';
import { STANDARD_OUTPUT } from './destinations.js';
import { DEFAULT_ACCOUNTS_FILE, loadSetup } from './setup.js';

export interface CategoryOptions {
  readonly name: string;
  readonly basis: Basis;
  readonly accounts?: string | undefined;
  readonly payer?: string | undefined;
  readonly out?: string | undefined;
  readonly format: keyof typeof RULE_FORMATS;
  readonly defaultValue?: string | undefined;
  readonly merge?: boolean | undefined;
  readonly apply?: boolean | undefined;
  /** Shows what `apply` would change. */
  readonly dryRun?: boolean | undefined;
  readonly months?: readonly Month[] | undefined;
}

/** `spendsheet categories`: makes the rules, and prints, writes or applies them. */
export async function makeCategory(
  options: CategoryOptions,
  context: RunContext,
): Promise<ExitCode> {
  const { name, defaultValue, dryRun = false } = options;
  const compares = dryRun || options.apply === true;
  const out = options.out ?? (compares ? undefined : STANDARD_OUTPUT);
  const [from = addMonths(monthOf(context.now()), -1), ...later] = options.months ?? [];
  requireName("a category's name", name);
  if (defaultValue !== undefined) requireName('a default value', defaultValue);
  if (later.length > 0)
    throw new UsageError(`rules hold from one month onwards. Give -month ${from}, not a range.`);
  if (compares) requireEffectiveMonth(from, context.now());
  if (out && out !== STANDARD_OUTPUT) await checkWritable(out);

  const estate = await loadEstate(options, context);
  const payer = compares ? estate.payer() : undefined;
  const { drafts, warnings } = await draftRules(options.basis, estate, context);
  if (drafts.length === 0) throw new RunError('AWS named no account, so there is no rule to make.');
  const { rules, notes } = withinLimits(drafts, options);
  for (const line of [...warnings, ...notes]) context.info(`warning: ${oneLine(line)}`);

  const wanted = { name, rules, defaultValue, from };
  const text = RULE_FORMATS[options.format](wanted);
  if (out === STANDARD_OUTPUT) await context.print(text);
  else if (out) {
    if (!dryRun) await writeAtomically(out, text);
    context.info(`${dryRun ? 'Would write' : 'Wrote'} ${count(rules.length, 'rule')} to ${out}`);
  }
  if (payer) {
    const show = async (line: string) => {
      // The rules, when they are on standard output, must be all that is there.
      if (out === STANDARD_OUTPUT) context.info(line);
      else await context.print(`${line}\n`);
    };
    await apply(wanted, { ...payer, dryRun, show }, context);
  }
  return EXIT.done;
}

async function apply(
  wanted: WantedCategory,
  how: ReturnType<Estate['payer']> & { dryRun: boolean; show(line: string): Promise<void> },
  context: RunContext,
): Promise<void> {
  const { openCostCategories } = await import('../providers/aws/cost-categories/client.js');
  const change = await planChange(await openCostCategories(how.label, how.signIn, context), wanted);
  const category = `the cost category "${wanted.name}" in ${how.label}`;
  if (!change) {
    context.info(`No difference: ${category} has had these rules since ${wanted.from} or before.`);
    return;
  }
  await how.show(change.difference.map(oneLine).join('\n'));
  const result = `${category}, with ${count(wanted.rules.length, 'rule')}, effective from ${wanted.from}.`;
  if (how.dryRun) {
    context.info(`Would ${change.kind} ${result} Nothing was written to AWS.`);
    return;
  }
  await change.carryOut();
  const done = change.kind === 'create' ? 'Created' : 'Updated';
  context.info(`${done} ${result} AWS takes up to 24 hours to apply it.`);
}

/** With no accounts.yaml, or no aws section in it, the usual AWS credentials serve. */
async function loadEstate(options: CategoryOptions, context: RunContext): Promise<Estate> {
  const { accounts, basis, payer: chosen } = options;
  const taggedAccounts = basis.by === 'teams' && basis.taggedAccounts;
  const setup =
    accounts !== undefined || existsSync(DEFAULT_ACCOUNTS_FILE)
      ? await loadSetup({ accounts, taggedAccounts, offline: true }, context)
      : undefined;
  const payers: readonly AwsPayer[] = setup?.sections.aws ?? [{}];
  const fitting = payers.filter((own) => chosen === undefined || namesOf(own).includes(chosen));
  const choices = listed(payers.map((own) => namesOf(own)[0] ?? ''));
  const [signIn] = fitting;
  if (!signIn) throw new UsageError(`no AWS payer is called ${chosen ?? ''}. There is ${choices}.`);
  return {
    setup,
    payer() {
      if (fitting.length === 1) return { label: payerName(signIn, payers), signIn };
      throw new UsageError(
        `a cost category belongs to one payer, and there are ${choices}. Choose with --payer.`,
      );
    },
  };
}

function namesOf({ name, payer_id, profile, role_arn }: AwsPayer): string[] {
  const names = [name, payer_id, role_arn?.split(':')[4], profile].flatMap((own) => own ?? []);
  return names.length > 0 ? names : ['default'];
}
