import type { HistoryStore } from '../history/store.js';
import type { StoredMonth } from '../history/stored-month.js';
import type { CostType } from '../model/cost-type.js';
import { messageOf, RunError, UsageError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import { endedDaysAgo, type Month } from '../model/month.js';
import type { SourcedStatement, SourceFailure } from '../model/statement.js';
import { count, listed } from '../model/wording.js';
import { isUntied } from '../postprocess/reconcile.js';
import type { Repull } from '../postprocess/restatements.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';

export interface GatherPlan {
  readonly months: readonly Month[];
  readonly earlier: readonly Month[];
  readonly costType: CostType;
  readonly offline: boolean;
  readonly store: HistoryStore | undefined;
}

/** One source's months, from the source itself and from history. */
export interface Gathered {
  readonly statements: readonly SourcedStatement[];
  /** The months that had not ended when they were pulled. */
  readonly unfinished: ReadonlySet<Month>;
  readonly failure?: SourceFailure;
  readonly repulls: readonly Repull[];
  readonly findings: readonly Finding[];
  /** Replaces a stored month. It waits until its restatement has been published. */
  replaceStored(month: Month): Promise<void>;
}

export async function gather(
  source: Source,
  plan: GatherPlan,
  context: RunContext,
): Promise<Gathered> {
  const { months, earlier, costType } = plan;
  // Typed-in costs are always at hand, and a copy would outlive their removal.
  const store = source.kind === 'manual' ? undefined : plan.store;
  const shelf = { source, costType };
  const findings: Finding[] = [];
  const note = (code: string, severity: Finding['severity'], message: string) =>
    findings.push({ code, severity, source: source.name, message });

  const stored = new Map<Month, StoredMonth>();
  for (const month of [...earlier, ...months]) {
    const found = await store?.read(shelf, month, (finding) => findings.push(finding));
    if (found) stored.set(month, found);
  }

  const known = new Map(stored);
  const replacements = new Map<Month, StoredMonth>();
  const repulls: Repull[] = [];
  let failure: SourceFailure | undefined;
  try {
    if (plan.offline && store) {
      const unstored = months.filter((month) => !stored.has(month));
      if (source.local && unstored.length > 0 && findings.length === 0) {
        // A month that local files lack is never stored, so only they can say that they lack it.
        const read = await pull(source, { ...plan, months: unstored, earlier: [] }, context);
        for (const fresh of read) {
          if (fresh.statement.lines.length === 0) known.set(fresh.statement.month, fresh);
        }
      }
      const absent = months.filter((month) => !known.has(month));
      if (absent.length > 0) {
        const damage = findings.map(({ message }) => ` ${message}`).join('');
        throw new RunError(
          `no ${costType} is stored for ${listed(absent, 4)} with these settings. Run once without --offline.${damage}`,
        );
      }
    } else {
      const wanted = earlier.filter((month) => {
        const old = stored.get(month)?.statement;
        return (source.local ?? false) || !old?.settled || isUntied({ ...old, source });
      });
      store?.prepareToWrite();
      for (const fresh of await pull(source, { ...plan, earlier: wanted }, context)) {
        const { month, lines } = fresh.statement;
        const old = stored.get(month)?.statement;
        if (old?.lines.length && lines.length === 0) {
          // A source that has forgotten a month must not erase the only copy of it.
          if (!months.includes(month)) continue;
          note(
            'stored-month-kept',
            'warning',
            `${source.name} now has nothing for ${month}, but a stored copy has. It is kept: use --offline to report from it.`,
          );
        } else if (old) {
          replacements.set(month, fresh);
          repulls.push({ before: old, after: { ...fresh.statement, source } });
        } else if (lines.length > 0 || !source.local) {
          await store?.write(shelf, fresh).catch((error: unknown) => {
            if (!findings.some(({ code }) => code === 'history-not-stored')) {
              note(
                'history-not-stored',
                'warning',
                `History is not being kept for ${source.name}: ${messageOf(error)}`,
              );
            }
          });
        }
        known.set(month, fresh);
      }
    }
  } catch (error) {
    context.signal.throwIfAborted();
    if (error instanceof UsageError) throw error;
    if (!(error instanceof RunError) && error instanceof Error) context.debug(error.stack ?? '');
    failure = { source, message: context.redact(messageOf(error)) };
    for (const month of months) known.delete(month);
  }

  const lacking = earlier.filter((month) => !known.has(month));
  if (lacking.length > 0 && !failure && source.kind !== 'files') {
    note(
      'history-unavailable',
      'note',
      `${source.name} could not give ${listed(lacking, 6)}, so comparisons use fewer months. Nothing needs doing: history builds up with each run.`,
    );
  }
  return {
    statements: [...known.values()].map(({ statement }) => ({ ...statement, source })),
    unfinished: new Set(
      [...known].flatMap(([month, { pulledAt }]) =>
        endedDaysAgo(month, 0, pulledAt) ? [] : [month],
      ),
    ),
    ...(failure && { failure }),
    repulls,
    findings,
    async replaceStored(month) {
      const fresh = replacements.get(month);
      replacements.delete(month);
      if (fresh) await store?.write(shelf, fresh);
    },
  };
}

async function pull(
  source: Source,
  { months, earlier, costType }: GatherPlan,
  context: RunContext,
): Promise<StoredMonth[]> {
  const task = context.task(`Pulling ${source.name}`);
  try {
    const pulledAt = context.now();
    const wanted = new Set([...earlier, ...months]);
    const statements = (await source.pull({ months, earlier, costType }, context)).filter(
      ({ month }) => wanted.has(month),
    );
    const unanswered = months.filter(
      (month) => !statements.some((statement) => statement.month === month),
    );
    if (unanswered.length > 0)
      throw new RunError(`it gave no statement for ${listed(unanswered, 4)}.`);
    const filled = statements.filter(({ lines }) => lines.length > 0);
    task.finish(`Pulled ${source.name}: ${count(filled.length, 'month')} with spend`);
    return statements.map((statement) => ({ statement, pulledAt }));
  } finally {
    task.finish();
  }
}
