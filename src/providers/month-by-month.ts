import { messageOf } from '../model/errors.js';
import type { Month } from '../model/month.js';
import type { Statement } from '../model/statement.js';
import type { RunContext } from '../runtime/context.js';
import type { PullRequest } from './source.js';

/**
 * `pull` for a service that answers one month at a time. Earlier months go newest first and stop
 * at the first failure, since a service that has dropped one month has dropped those before it.
 */
export async function pullMonthByMonth(
  { months, earlier }: PullRequest,
  context: RunContext,
  pullMonth: (month: Month) => Promise<Statement>,
): Promise<Statement[]> {
  const statements: Statement[] = [];
  for (const month of months) statements.push(await pullMonth(month));
  for (const month of earlier.toReversed()) {
    try {
      statements.push(await pullMonth(month));
    } catch (error) {
      context.signal.throwIfAborted();
      context.debug(`${month} is not available for comparison: ${messageOf(error)}`);
      break;
    }
  }
  return statements;
}
