import { z } from 'zod';
import { bareId, describeAccount } from '../../model/account.js';
import { type Decimal, sum, sumOf, ZERO } from '../../model/decimal.js';
import { RunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { formatMoney, type Money, roundMoney, totalsByCurrency } from '../../model/money.js';
import { endedDaysAgo, type Month } from '../../model/month.js';
import type { CostLine, Statement } from '../../model/statement.js';
import { allPages } from '../../network/paging.js';
import { replyAmount, replyCurrency } from '../reply.js';
import { type IbmApi, LABEL } from './api.js';
import type { Root } from './config.js';
import { isPending, resourceLines, resourceSchema, SETTLES_AFTER_DAYS } from './resources.js';

const GROUPS_AT_ONCE = 4;
const PAGE_SIZE = '100';
const HALF_A_CENT = '0.005';
const NOT_ITEMISED = 'Not itemised';

const reportSchema = z.object({
  entity_id: z.string(),
  entity_type: z.string().transform((type) => type.toLowerCase().replace('_', '-')),
  entity_name: z.string().nullish(),
  billing_unit_id: z.string().nullish(),
  currency_code: replyCurrency,
  billable_cost: replyAmount,
  resources: z.array(resourceSchema).nullish(),
});
const pageSchema = z.object({
  next: z.object({ href: z.string().nullish() }).nullish(),
  reports: z.array(reportSchema).nullish(),
});

type Report = z.output<typeof reportSchema>;
interface Member {
  readonly report: Report;
  /** The name of the account group that it is directly in. */
  readonly group: string | undefined;
}

interface AccountLines {
  readonly lines: readonly CostLine[];
  /** How far the lines are from the account's total, when that is under half a cent. */
  readonly rounding: Decimal;
  readonly findings: readonly Finding[];
}

/** Every account below an enterprise or an account group, tied to the root's own report. */
export async function enterpriseStatement(
  api: IbmApi,
  root: Root,
  month: Month,
  now: Date,
): Promise<Statement> {
  const own = await reportsOf(api, root, month);
  const members = await accountsBelow(api, root, own[0]?.entity_name ?? undefined, month);
  const accounts = members.map(accountLines);
  const pending = members.some(({ report }) => isPending(report.resources ?? []));
  return {
    month,
    lines: accounts.flatMap(({ lines }) => lines),
    control: {
      totals: totalsOf(own),
      tolerance: sum(accounts.map(({ rounding }) => rounding.abs())).plus(HALF_A_CENT),
    },
    settled: !pending && endedDaysAgo(month, SETTLES_AFTER_DAYS.other, now),
    findings: accounts.flatMap(({ findings }) => findings),
  };
}

/** There is a report for each entity and billing unit. */
export function totalsOf(reports: readonly Report[]): Money[] {
  return totalsByCurrency(
    reports.map((report) => ({ amount: report.billable_cost, currency: report.currency_code })),
  );
}

export async function reportsOf(
  api: IbmApi,
  { kind, id }: Root,
  month: Month,
  children = false,
): Promise<Report[]> {
  const pages = await allPages(async (offset) => {
    const query = new URLSearchParams({
      [kind === 'enterprise' ? 'enterprise_id' : 'account_group_id']: id,
      ...(children && { children: 'true' }),
      month,
      limit: PAGE_SIZE,
      ...(offset && { offset }),
    });
    const { reports, next } = await api(
      `/v1/resource-usage-reports?${query.toString()}`,
      pageSchema,
    );
    return { content: reports ?? [], next: next?.href && offsetIn(next.href) };
  });
  return pages.flat();
}

/** The link itself is never called, so the token cannot be led elsewhere. */
function offsetIn(link: string): string {
  const [, offset] = /[?&]offset=([^&#]+)/.exec(link) ?? [];
  if (offset) return decodeURIComponent(offset);
  throw new RunError('IBM Cloud has a further page but gave no offset for it. Run again later.');
}

/** A group's report holds all that is below it, so only accounts are kept. */
async function accountsBelow(
  api: IbmApi,
  root: Root,
  rootName: string | undefined,
  month: Month,
): Promise<Member[]> {
  const { default: pLimit } = await import('p-limit');
  const limit = pLimit(GROUPS_AT_ONCE);
  const visited = new Set([root.id]);

  async function visit(parent: Root, group: string | undefined): Promise<Member[]> {
    const children = await limit(() => reportsOf(api, parent, month, true));
    const below = children.map(async (report) => {
      const { entity_type: type, entity_id: id, entity_name: name } = report;
      if (type === 'account') return [{ report, group }];
      if (type !== 'account-group' || visited.has(id)) return [];
      visited.add(id);
      return visit({ kind: 'account group', id }, name ?? undefined);
    });
    return (await Promise.all(below)).flat();
  }

  try {
    return await visit(root, root.kind === 'enterprise' ? undefined : rootName);
  } finally {
    limit.clearQueue();
  }
}

/** An account comes to its own `billable_cost`, even when its services do not. */
function accountLines({ report, group }: Member): AccountLines {
  const provider = 'IBM';
  const accountId = bareId({ provider, accountId: report.entity_id });
  const account = {
    provider,
    accountId,
    accountName: report.entity_name ?? undefined,
    payerId: report.billing_unit_id ?? undefined,
    costCenter: group,
    currency: report.currency_code,
  };
  const lines = resourceLines(account, report.resources ?? []);
  const gap = { amount: report.billable_cost.minus(sumOf(lines)), currency: account.currency };
  if (roundMoney(gap.amount, gap.currency).eq(0))
    return { lines, rounding: gap.amount, findings: [] };
  const finding: Finding = {
    code: 'not-itemised',
    severity: 'warning',
    source: LABEL,
    account: { provider, accountId },
    money: gap,
    message: `${describeAccount(account)} has ${formatMoney(gap)} in its total that IBM Cloud gives to no service. It is counted under Other; look for it on the account's usage page.`,
  };
  return {
    lines: [...lines, { ...account, ...gap, service: NOT_ITEMISED, charge: 'adjustment' }],
    rounding: ZERO,
    findings: [finding],
  };
}
