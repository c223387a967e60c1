import { formatTotals } from '../../model/money.js';
import { addMonths, monthOf } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import type { RunContext } from '../../runtime/context.js';
import { pullMonthByMonth } from '../month-by-month.js';
import type { PullRequest } from '../source.js';
import { openIbmApi } from './api.js';
import type { IbmSettings } from './config.js';
import { enterpriseStatement, reportsOf, totalsOf } from './enterprise.js';
import { standaloneStatement, summaryOf } from './standalone.js';

export function pull(
  settings: IbmSettings,
  request: PullRequest,
  context: RunContext,
): Promise<Statement[]> {
  const { root } = settings;
  const api = openIbmApi(settings, context);
  return pullMonthByMonth(request, context, (month) =>
    root.kind === 'account'
      ? standaloneStatement(api, root.id, month, context.now())
      : enterpriseStatement(api, root, month, context.now()),
  );
}

export async function check(settings: IbmSettings, context: RunContext): Promise<string> {
  const { root } = settings;
  const api = openIbmApi(settings, context);
  const month = addMonths(monthOf(context.now()), -1);
  const totals =
    root.kind === 'account'
      ? [(await summaryOf(api, root.id, month)).total]
      : totalsOf(await reportsOf(api, root, month));
  return `the ${root.kind} has ${formatTotals(totals)} for ${month}`;
}
