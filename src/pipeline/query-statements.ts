import { openHistory } from '../history/store.js';
import type { StoredMonth } from '../history/stored-month.js';
import type { CostType } from '../model/cost-type.js';
import { RunError, UsageError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import type { Month } from '../model/month.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';

export interface StatementPlan {
  readonly months: readonly Month[];
  readonly costType: CostType;
  readonly offline: boolean;
  readonly historyDir: string | undefined;
}

/** Shows a step while it runs, and names the source in its failure. */
export async function asking<Result>(
  { name }: Source,
  context: RunContext,
  step: () => Promise<Result>,
): Promise<Result> {
  const task = context.task(`Asking ${name}`);
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof RunError) || error instanceof UsageError) throw error;
    throw new RunError(`${name}: ${error.message}`, { cause: error });
  } finally {
    task.finish();
  }
}

/**
 * A source's months: from history where they have settled, else from the source. A query stores
 * nothing, so that the next export still reports whatever was restated.
 */
export async function statementsFor(
  source: Source,
  { months, costType, offline, historyDir }: StatementPlan,
  context: RunContext,
): Promise<{ known: StoredMonth[]; findings: Finding[] }> {
  const findings: Finding[] = [];
  const known = new Map<Month, StoredMonth>();
  const isTyped = source.kind === 'manual';
  const store = historyDir && !isTyped ? openHistory(historyDir, { readOnly: true }) : undefined;
  for (const month of store ? months : []) {
    const stored = await store?.read({ source, costType }, month, (own) => findings.push(own));
    if (stored) known.set(month, stored);
  }

  const wanted = months.filter(
    (month) =>
      isTyped || (!offline && (source.local === true || !known.get(month)?.statement.settled)),
  );
  if (wanted.length > 0) {
    const isEssential = wanted.at(-1) === months.at(-1);
    const request = { months: wanted.slice(-1), earlier: wanted.slice(0, -1), costType };
    const pulled = await asking(source, context, () => source.pull(request, context)).catch(
      (error: unknown) => {
        // Months older than the stored ones may be past what the provider keeps.
        if (isEssential || !(error instanceof RunError)) throw error;
        findings.push({ code: 'history-unavailable', severity: 'warning', message: error.message });
        return [];
      },
    );
    for (const statement of pulled) {
      // A source that has forgotten a month does not outweigh the stored copy.
      if (statement.lines.length > 0 || !known.has(statement.month))
        known.set(statement.month, { statement, pulledAt: context.now() });
    }
  }
  return { known: months.flatMap((month) => known.get(month) ?? []), findings };
}
