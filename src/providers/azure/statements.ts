import { bareId, NO_ACCOUNT } from '../../model/account.js';
import { groupBy } from '../../model/collections.js';
import { sumOf } from '../../model/decimal.js';
import { RunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { formatTotals, totalsByCurrency } from '../../model/money.js';
import { addMonths, endedDaysAgo, type Month, monthOf } from '../../model/month.js';
import type { Charge, CostLine, Statement } from '../../model/statement.js';
import type { RunContext } from '../../runtime/context.js';
import { pullMonthByMonth } from '../month-by-month.js';
import type { PullRequest } from '../source.js';
import { type CostManagement, type CostQuery, isInvalidQuery } from './cost-query.js';
import type { CostRow } from './rows.js';
import type { Scope } from './scope.js';

const SETTLES_AFTER_DAYS = 5;
const MONTHS_KEPT = 13;
const BY_SERVICE = ['SubscriptionId', 'ServiceName'];
const BY_METER = ['SubscriptionId', 'MeterCategory'];
const NO_SUBSCRIPTION = /^([0-]*|unassigned)$/i;

type Ask = (grouping: readonly string[], chargeType?: string) => Promise<CostRow[]>;

/** One month a request, since Azure may cut a longer range short without a word. */
export function pullStatements(
  request: PullRequest,
  { label, scope }: Pick<CostQuery, 'label' | 'scope'>,
  azure: CostManagement,
  context: RunContext,
): Promise<Statement[]> {
  // Holds every subscription that has been looked up, whether or not it had a name.
  const names = new Map<string, string | undefined>();
  let grouping: readonly string[] | undefined;

  return pullMonthByMonth(request, context, async (month) => {
    const isReported = request.months.includes(month);
    if (!isReported && azure.quotaIsLow()) throw new RunError('the hourly quota is nearly spent');
    const ask: Ask = (dimensions, chargeType) =>
      azure.query({
        label,
        scope,
        month,
        costType: request.costType,
        grouping: dimensions,
        ...(chargeType && { chargeType }),
      });

    // The first month shows whether this agreement knows services, or only meter categories.
    const byService = grouping ? undefined : await ifValid(ask(BY_SERVICE));
    grouping ??= byService ? BY_SERVICE : BY_METER;
    const net = byService ?? (await ask(grouping));
    if (!isReported && net.length === 0 && isTooOld(month, context.now()))
      throw new RunError('Cost Management no longer has it');
    // A management group has usage only.
    const hasRefunds = net.length > 0 && scope.kind !== 'management group';
    const byType = hasRefunds ? await ifValid(ask(['ChargeType'])) : undefined;
    // For an earlier month, the sum by charge type saves a query.
    const total = byType && !isReported ? byType : await ask([]);
    const refunds = await refundsOf(byType ?? [], grouping, ask);

    const unnamed = net
      .map(({ keys }) => accountOf(keys, scope))
      .filter((id) => id !== NO_ACCOUNT && !names.has(id));
    if (unnamed.length > 0) {
      for (const id of unnamed) names.set(id, undefined);
      for (const { keys } of (await ifValid(ask(['SubscriptionId', 'SubscriptionName']))) ?? [])
        if (keys[1] && unnamed.includes(accountOf(keys, scope)))
          names.set(accountOf(keys, scope), keys[1]);
    }

    const linesOf = (rows: readonly CostRow[], charge: Charge) =>
      rows.map(({ keys, amount, currency }): CostLine => {
        const accountId = accountOf(keys, scope);
        return {
          provider: 'Azure',
          accountId,
          accountName: names.get(accountId),
          payerId: scope.kind.startsWith('billing') ? scope.id : undefined,
          service: [keys[1]].find(Boolean) ?? 'Unassigned',
          charge,
          amount,
          currency,
        };
      });
    return {
      month,
      lines: [...linesOf(without(net, refunds), 'usage'), ...linesOf(refunds, 'refund')],
      control: { totals: totalsByCurrency(total) },
      settled: endedDaysAgo(month, SETTLES_AFTER_DAYS, context.now()),
      findings: net.length > 0 && scope.kind === 'management group' ? [usageOnly(label)] : [],
    };
  });
}

function usageOnly(source: string): Finding {
  return {
    code: 'usage-only',
    severity: 'note',
    source,
    message: `${source} is a management group, so it leaves out purchases, such as reservations, and any Customer Agreement or CSP subscription. To count those, add the billing account or profile to scope.`,
  };
}

function isTooOld(month: Month, now: Date): boolean {
  return month < addMonths(monthOf(now), -MONTHS_KEPT);
}

/** Not every agreement has every dimension. */
function ifValid(rows: Promise<CostRow[]>): Promise<CostRow[] | undefined> {
  return rows.catch((error: unknown) => {
    if (!isInvalidQuery(error)) throw error;
    return undefined;
  });
}

/** A query groups by two things at most, so refunds take one of their own, if there are any. */
async function refundsOf(
  byType: readonly CostRow[],
  grouping: readonly string[],
  ask: Ask,
): Promise<CostRow[]> {
  const stated = byType.filter(
    ({ keys, amount }) => /^refund$/i.test(keys[0] ?? '') && !amount.eq(0),
  );
  if (!stated[0]) return [];
  const refunds = (await ifValid(ask(grouping, stated[0].keys[0]))) ?? [];
  return formatTotals(refunds) === formatTotals(stated) ? refunds : [];
}

function without(rows: readonly CostRow[], parts: readonly CostRow[]): CostRow[] {
  const negated = parts.map((part) => ({ ...part, amount: part.amount.neg() }));
  const groups = groupBy([...rows, ...negated], ({ keys, currency }) =>
    [...keys, currency].join('\n').toLowerCase(),
  );
  return [...groups.values()].map((group) => ({ ...group[0], amount: sumOf(group) }));
}

function accountOf([subscription = '']: readonly string[], scope: Scope): string {
  const fallback = scope.kind === 'subscription' ? scope.id : NO_ACCOUNT;
  const accountId = NO_SUBSCRIPTION.test(subscription) ? fallback : subscription;
  return bareId({ provider: 'Azure', accountId });
}
