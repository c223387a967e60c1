import { checkWritable, writeAtomically } from '../disk/atomic-write.js';
import { type CostType, isQuantity } from '../model/cost-type.js';
import { EXIT, type ExitCode, RunError, UsageError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import { formatTotals, type Money, roundMoney, totalsByCurrency } from '../model/money.js';
import type { Month } from '../model/month.js';
import type { Statement } from '../model/statement.js';
import type { TagAudit, TagTableName } from '../model/tag-policy.js';
import { listed, oneLine } from '../model/wording.js';
import { type AuditInput, auditTags } from '../postprocess/tags/audit.js';
import type { TagPolicy } from '../postprocess/tags/judge.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';
import { toCsv } from '../sinks/csv.js';
import type { Display } from '../sinks/summary.js';
import { auditAsJson } from '../sinks/tags/json.js';
import { TABLES } from '../sinks/tags/tables.js';
import { auditAsText, topOf } from '../sinks/tags/terminal.js';
import { defaultMonth } from './default-month.js';
import { STANDARD_OUTPUT } from './destinations.js';
import { DEFAULT_ACCOUNTS_FILE, loadSetup, type Setup, type SetupOptions } from './setup.js';
import { policyWithTeams } from './teams.js';

const USUAL_TOP = 10;

export interface TagOptions extends Omit<SetupOptions, 'offline'> {
  readonly months?: readonly Month[] | undefined;
  readonly costType: CostType;
  readonly format: 'text' | 'csv' | 'json';
  readonly table?: TagTableName | undefined;
  readonly top?: number | undefined;
  readonly out?: string | undefined;
  readonly strict?: boolean | undefined;
  /** A percentage, as a plain number. */
  readonly minShare?: string | undefined;
  readonly display: Display;
}

/** `spendsheet tags`: holds billing files against the tag policy. */
export async function checkTags(options: TagOptions, context: RunContext): Promise<ExitCode> {
  const { costType, out = STANDARD_OUTPUT } = options;
  if (isQuantity(costType))
    throw new UsageError(`${costType} is not money. Give -costtype a cost, such as AmortizedCost.`);
  const setup = await loadSetup(options, context);
  const tagPolicy = tagPolicyOf(setup);
  const sources = setup.sources.filter((source) => source.kind === 'files' && 'details' in source);
  if (sources.length === 0) {
    throw new UsageError(
      'tags are read from billing files. Name them with --from, or add a files section under configuration.',
    );
  }
  if (out !== STANDARD_OUTPUT) await checkWritable(out);

  const months = options.months ?? [await defaultMonth(setup, options, context)];
  const statements = await readBills(sources, months, costType, context);
  const teams = await policyWithTeams(setup, { dryRun: true }, context);
  const audit = auditTags({
    months,
    costType,
    statements,
    tagPolicy,
    policy: teams.policy,
    findings: [
      ...statements.flatMap(({ findings }) => findings),
      ...teams.findings,
      ...unchecked(setup.sources.filter((source) => !sources.includes(source))),
    ],
  });

  if (out === STANDARD_OUTPUT) await context.print(render(audit, options));
  else {
    const display = { color: false, width: Infinity };
    await writeAtomically(out, render(audit, { ...options, display }));
    context.info(`Wrote ${out}`);
  }
  for (const { severity, message } of audit.findings)
    context.info(`${severity}: ${oneLine(message)}`);
  const failure = failureOf(audit, options);
  if (failure) context.info(failure);
  return failure ? EXIT.attention : EXIT.done;
}

function tagPolicyOf({ sections: { tags }, file = DEFAULT_ACCOUNTS_FILE }: Setup): TagPolicy {
  const rules = Object.entries(tags?.policy ?? {}).map(([key, rule]) => ({ key, ...rule }));
  if (rules.length > 0)
    return { rules, aliases: tags?.aliases, untaggable: tags?.untaggable ?? [] };
  throw new UsageError(
    `there is no tag policy in ${file}. Add one, such as:\n` +
      'configuration:\n  tags:\n    policy:\n      owner: mandatory\n      env: { values: [production, test] }',
  );
}

/** Each source's statements, with their lines split by resource and tags. */
async function readBills(
  sources: readonly Source[],
  months: readonly Month[],
  costType: CostType,
  context: RunContext,
): Promise<AuditInput['statements']> {
  const statements: AuditInput['statements'][number][] = [];
  let hasTags = false;
  for (const source of sources) {
    // The statements carry what is doubtful about the files, such as an export that ends early.
    const pulled = await source.pull({ months, earlier: [], costType }, context);
    const request = { months, costType, fields: ['resource', 'tags'] as const };
    const { lines = [], lacking } = (await source.details?.(request, context)) ?? {};
    hasTags ||= lines.length > 0 && !lacking?.includes('tags');
    for (const statement of pulled) {
      const own = lines.filter(({ month }) => month === statement.month);
      requireSameSpend(statement, own);
      statements.push({ ...statement, source, lines: own });
    }
  }
  if (statements.every(({ lines }) => lines.length === 0)) {
    const causes = statements.flatMap(({ findings }) => findings.map(({ message }) => message));
    throw new RunError(
      causes.join('\n') || 'the billing files have no charges then. Check -month.',
    );
  }
  if (hasTags) return statements;
  throw new RunError(
    'the billing files have no tag columns, so nothing is known of their tags. Use an export that has them; on AWS, activate cost allocation tags first.',
  );
}

/** The files are read twice, and shares of a part of the bill must not pass for the whole. */
function requireSameSpend({ month, lines }: Statement, detailed: readonly Money[]): void {
  const taken = detailed.map(({ amount, currency }) => ({ amount: amount.neg(), currency }));
  const gaps = totalsByCurrency([...lines, ...taken]);
  if (gaps.every(({ amount, currency }) => roundMoney(amount, currency).eq(0))) return;
  throw new RunError(
    `the billing files come to ${formatTotals(lines)} for ${month}, but to ${formatTotals(detailed)} by resource. If one was being replaced, run again.`,
  );
}

function unchecked(sources: readonly Source[]): Finding[] {
  const names = listed(sources.map(({ name }) => name));
  const message = `Only billing files are checked, so spend that is known only to ${names} is not in these figures.`;
  return sources.length > 0 ? [{ code: 'source-not-checked', severity: 'note', message }] : [];
}

function render(audit: TagAudit, { format, table, top, display }: TagOptions): string {
  if (format === 'text') return auditAsText(audit, { top: top ?? USUAL_TOP, only: table }, display);
  const shown = topOf(audit, top ?? Infinity);
  return format === 'json' ? auditAsJson(shown) : toCsv(TABLES[table ?? 'resources'](shown));
}

/** Why the run exits 3, if it does. */
function failureOf({ totals, findings }: TagAudit, { strict, minShare }: TagOptions) {
  const isUnder = (percent: string) =>
    totals.some(({ compliant, failing }) =>
      compliant.times(100).lt(compliant.plus(failing).times(percent)),
    );
  const has = (wanted: Finding['severity']) => findings.some(({ severity }) => severity === wanted);
  if (has('error')) return 'Failed: see the errors above.';
  if (minShare && isUnder(minShare))
    return `Failed: under ${minShare}% of the spend complies (--min-share).`;
  if (minShare && totals.every(({ share }) => !share))
    return 'Failed: no spend was checked (--min-share).';
  if (strict && !minShare && isUnder('100'))
    return 'Failed: some spend does not comply (--strict).';
  return strict && has('warning') ? 'Failed: see the warnings above (--strict).' : undefined;
}
