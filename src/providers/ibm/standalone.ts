import { z } from 'zod';
import { sum, sumOf } from '../../model/decimal.js';
import { type Money, roundMoney } from '../../model/money.js';
import { endedDaysAgo, type Month } from '../../model/month.js';
import type { CostLine, Statement } from '../../model/statement.js';
import { replyAmount, replyCurrency } from '../reply.js';
import type { IbmApi } from './api.js';
import { isPending, resourceLines, resourceSchema, SETTLES_AFTER_DAYS } from './resources.js';

const summarySchema = z.object({
  billing_currency_code: replyCurrency,
  resources: z.object({ billable_cost: replyAmount }),
  account_resources: z.array(resourceSchema).nullish(),
  support: z.array(z.object({ cost: replyAmount })).nullish(),
  offers: z.array(z.object({ credits: z.object({ used: replyAmount }) })).nullish(),
  subscription: z.object({ subscriptions: z.array(z.unknown()).nullish() }).nullish(),
});
const usageSchema = z.object({ resources: z.array(resourceSchema) });

export async function summaryOf(api: IbmApi, accountId: string, month: Month) {
  const summary = await api(`/v4/accounts/${accountId}/summary/${month}`, summarySchema);
  const total: Money = {
    amount: summary.resources.billable_cost,
    currency: summary.billing_currency_code,
  };
  return { ...summary, total };
}

/** One account's services, with the support and promotional credit that IBM lists beside them. */
export async function standaloneStatement(
  api: IbmApi,
  accountId: string,
  month: Month,
  now: Date,
): Promise<Statement> {
  const { total, account_resources, support, offers, subscription } = await summaryOf(
    api,
    accountId,
    month,
  );
  const resources =
    account_resources && (account_resources.length > 0 || total.amount.eq(0))
      ? account_resources
      : (await api(`/v4/accounts/${accountId}/usage/${month}?_names=true`, usageSchema)).resources;

  const { currency } = total;
  const account = { provider: 'IBM', accountId, payerId: accountId, currency };
  const services = resourceLines(account, resources);
  const supportCost = sum((support ?? []).map(({ cost }) => cost));
  const promotions = sum((offers ?? []).map(({ credits }) => credits.used));
  const supportLine: CostLine = {
    ...account,
    service: 'Support',
    charge: 'purchase',
    amount: supportCost,
  };
  const creditLine: CostLine = {
    ...account,
    service: 'Promotions',
    charge: 'credit',
    amount: promotions.neg(),
  };
  const beside = [supportLine, creditLine].filter(({ amount }) => !amount.eq(0));
  // By its definition the total leaves support out; if it proves to hold it, it counts once.
  const holdsSupport = roundMoney(
    total.amount.minus(sumOf(services)).minus(supportCost),
    currency,
  ).eq(0);

  const payAsYouGo = currency === 'USD' && !subscription?.subscriptions?.length;
  const days = SETTLES_AFTER_DAYS[payAsYouGo ? 'payAsYouGo' : 'other'];
  return {
    month,
    lines: [...services, ...beside],
    control: {
      totals: [total],
      uncovered: beside
        .filter((line) => !(holdsSupport && line === supportLine))
        .map(({ amount }) => ({ amount, currency })),
    },
    settled: !isPending(resources) && endedDaysAgo(month, days, now),
    findings: [],
  };
}
