import type { Expression, GroupDefinition } from '@aws-sdk/client-cost-explorer';
import { groupBy, unique } from '../../model/collections.js';
import type { CostType } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import { addMonths, endedDaysAgo, firstDay, type Month, monthOf } from '../../model/month.js';
import { type Charge, type CostLine, isCredit, type Statement } from '../../model/statement.js';
import type { PullRequest } from '../source.js';
import { AwsError } from './call.js';
import type { CostAnswer, CostExplorer } from './cost-explorer.js';
import { chargeOfRecordType } from './record-types.js';

const MONTHS_KEPT = 13;
/** Support fees arrive on the 6th or 7th, even if the month is no longer called an estimate. */
const SUPPORT_FEE_DAYS = 7;
const NO_SUCH_DATA = /^(Validation|DataUnavailable|BillExpiration)Exception$/;

interface Pull {
  readonly query: CostExplorer;
  readonly payerId: string | undefined;
  readonly now: Date;
}

/** All months in the same few requests; if AWS refuses the earlier ones, fewer of them. */
export async function pullStatements(
  { months, earlier, costType }: PullRequest,
  pull: Pull,
): Promise<Statement[]> {
  const kept = earlier.filter((month) => month >= addMonths(monthOf(pull.now), -MONTHS_KEPT));
  try {
    return await pullSpan([...earlier, ...months].sort(), costType, pull);
  } catch (error) {
    if (earlier.length === 0 || !(error instanceof AwsError && NO_SUCH_DATA.test(error.reason)))
      throw error;
    return pullStatements(
      { months, earlier: kept.length < earlier.length ? kept : [], costType },
      pull,
    );
  }
}

/**
 * A query groups by two things at most, and under SERVICE a credit is netted inside its service.
 * So the first round finds the record types in use, and the second asks for each kind apart.
 * The kinds do not overlap, so together they must come to the ungrouped total.
 */
async function pullSpan(
  months: readonly Month[],
  costType: CostType,
  { query, payerId, now }: Pull,
): Promise<Statement[]> {
  const [first, last] = [months[0], months.at(-1)];
  if (!first || !last) return [];
  const span = { first, last, costType };
  const [control, byType] = await Promise.all([
    query(span),
    query({ ...span, GroupBy: accountBy('RECORD_TYPE') }),
  ]);

  const types = unique(
    [...byType.periods.values()].flatMap(({ groups }) => groups.map(({ keys }) => keys[1] ?? '')),
  );
  const kinds = groupBy(types.sort(), chargeOfRecordType);
  const credits = [...kinds].filter(([charge]) => isCredit(charge));
  const apart = [...credits.flatMap(([, own]) => own), ...(kinds.get('tax') ?? [])];
  const byService = async (charge: Charge, Filter: Expression | undefined) => ({
    charge,
    answer: await query({ ...span, GroupBy: accountBy('SERVICE'), Filter }),
  });
  const parts = await Promise.all([
    ...(types.length > apart.length
      ? [byService('usage', apart.length > 0 ? { Not: recordTypes(apart) } : undefined)]
      : []),
    ...credits.map(([charge, own]) => byService(charge, recordTypes(own))),
  ]);

  const names = new Map(
    [byType, ...parts.map(({ answer }) => answer)].flatMap((answer) => [...answer.names]),
  );
  return months.map((month) => {
    const linesOf = (answer: CostAnswer, charge: Charge) =>
      (answer.periods.get(firstDay(month))?.groups ?? []).map(
        ({ keys: [accountId = '', service = ''], amount, currency }): CostLine => ({
          provider: 'Amazon',
          accountId,
          accountName: names.get(accountId),
          payerId,
          service,
          charge,
          amount,
          currency,
        }),
      );
    const lines = [
      ...parts.flatMap(({ answer, charge }) => linesOf(answer, charge)),
      ...linesOf(byType, 'tax').filter(({ service }) => chargeOfRecordType(service) === 'tax'),
    ];
    const period = control.periods.get(firstDay(month));
    if (!period?.total && lines.length > 0) {
      throw new RunError(
        `Cost Explorer sent no total for ${month}, so its accounts cannot be checked. Try again.`,
      );
    }
    const estimated = [control, byType].some(
      (answer) => answer.periods.get(firstDay(month))?.estimated,
    );
    const settled = !estimated && endedDaysAgo(month, SUPPORT_FEE_DAYS, now);
    return {
      month,
      lines,
      control: period?.total && { totals: [period.total] },
      settled,
      findings: [],
    };
  });
}

function accountBy(dimension: string): GroupDefinition[] {
  return ['LINKED_ACCOUNT', dimension].map((Key) => ({ Type: 'DIMENSION', Key }));
}

function recordTypes(Values: string[]): Expression {
  return { Dimensions: { Key: 'RECORD_TYPE', Values } };
}
