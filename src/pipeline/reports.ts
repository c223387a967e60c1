import { openHistory } from '../history/store.js';
import { unique } from '../model/collections.js';
import type { CostType } from '../model/cost-type.js';
import { messageOf, RunError, UsageError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import { type Month, monthsBefore } from '../model/month.js';
import type { Policy } from '../model/policy.js';
import type { Report } from '../model/report.js';
import { listed } from '../model/wording.js';
import { buildReport } from '../postprocess/build-report.js';
import type { RunContext } from '../runtime/context.js';
import { gather, type Gathered } from './gather.js';
import type { Setup } from './setup.js';
import { policyWithTeams } from './teams.js';

export interface ReportOptions {
  /** Consecutive, oldest first. */
  readonly months: readonly Month[];
  readonly costType: CostType;
  /** How many earlier months to compare with. */
  readonly history: number;
  readonly offline?: boolean | undefined;
  readonly allowPartial?: boolean | undefined;
  /** Stores nothing. */
  readonly dryRun?: boolean | undefined;
}

export interface PreparedReport {
  readonly report: Report;
  /** As the report used it, with the teams from outside accounts.yaml. */
  readonly policy: Policy;
  /** Call once the report is out: until then, history keeps the figures that it restates. */
  published(): Promise<void>;
}

/** Refuses a run that no pull could save, before any request is paid for. */
export function checkSources({ sources, file }: Setup, costType: CostType): void {
  if (sources.length === 0) {
    throw new UsageError(
      `${file ?? 'The configuration'} names no source of spend. Add one under configuration (such as aws or files), or read billing files with --from.`,
    );
  }
  const refusals = sources
    .filter(({ costTypes }) => !costTypes.includes(costType))
    .map(
      ({ name, costTypes }) =>
        `${name} has no ${costType}. Give -costtype one that it has: ${listed(costTypes)}.`,
    );
  if (refusals.length > 0) throw new UsageError(refusals.join('\n'));
}

/** Pulls every source side by side, and builds a report for each month. */
export async function prepareReports(
  setup: Setup,
  options: ReportOptions,
  context: RunContext,
): Promise<PreparedReport[]> {
  const { months, costType, history, offline = false, dryRun = false } = options;
  checkSources(setup, costType);
  const { policy, findings: teamFindings } = await policyWithTeams(setup, options, context);

  const earlier = unique(months.flatMap((month) => monthsBefore(month, history))).filter(
    (month) => !months.includes(month),
  );
  const store =
    setup.historyDir === undefined
      ? undefined
      : openHistory(setup.historyDir, { readOnly: dryRun });
  const plan = { months, earlier, costType, offline, store };
  const gathered = await Promise.all(setup.sources.map((source) => gather(source, plan, context)));
  requireSources(gathered, options.allowPartial ?? false);

  return months.map((month) => {
    const window = monthsBefore(month, history);
    const statements = gathered
      .flatMap((own) => own.statements)
      .filter((statement) => statement.month === month);
    const running = gathered.some(({ unfinished }) => unfinished.has(month));
    const failures = gathered.flatMap(({ failure }) => failure ?? []);
    if (
      failures.length === 0 &&
      statements.every(({ source, lines }) => source.kind === 'files' && lines.length === 0)
    ) {
      // A cloud that answers "nothing" was asked; files that lack a month say nothing of it.
      const causes = [...statements, ...gathered].flatMap(({ findings }) =>
        findings.map(({ message }) => message),
      );
      throw new RunError(
        causes.join('\n') || `the billing files have no charges for ${month}. Check -month.`,
      );
    }
    // In a range, each month tells its own restatement, and the first tells those before it.
    const restated = month === months[0] ? [...earlier, month] : [month];
    const report = buildReport({
      month,
      costType,
      policy,
      statements,
      running,
      failures,
      earlier:
        history === 0
          ? undefined
          : gathered.flatMap((own) =>
              own.statements.filter(
                (past) => window.includes(past.month) && !own.unfinished.has(past.month),
              ),
            ),
      repulls: gathered.flatMap(({ repulls }) =>
        repulls.filter(({ after }) => restated.includes(after.month)),
      ),
      findings: [
        ...(running ? [stillRunning(month)] : []),
        ...teamFindings,
        ...gathered.flatMap(({ findings }) => findings),
      ],
    });
    const published = async () => {
      try {
        for (const own of gathered) for (const past of restated) await own.replaceStored(past);
      } catch (error) {
        context.info(`History was not brought up to date: ${messageOf(error)}`);
      }
    };
    return { report, policy, published };
  });
}

function requireSources(gathered: readonly Gathered[], allowPartial: boolean): void {
  const failures = gathered.flatMap(({ failure }) => failure ?? []);
  const someAnswered = failures.length < gathered.length;
  if (failures.length === 0 || (allowPartial && someAnswered)) return;
  const causes = failures.map(({ source, message }) => `${source.name}: ${message}`);
  const hint = someAnswered ? ' To publish the other sources alone, add --allow-partial.' : '';
  throw new RunError([...causes, `Nothing was written.${hint}`].join('\n'));
}

function stillRunning(month: Month): Finding {
  const message = `${month} had not ended when it was pulled, so these figures are a part of it. Run again once it has.`;
  return { code: 'month-running', severity: 'warning', message };
}
