import {
  CostExplorerClient,
  GetCostAndUsageCommand,
  type GetCostAndUsageRequest,
} from '@aws-sdk/client-cost-explorer';
import { z } from 'zod';
import { type CostType, isQuantity } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import { type Money, NO_CURRENCY } from '../../model/money.js';
import { addMonths, firstDay, type Month } from '../../model/month.js';
import { allPages } from '../../network/paging.js';
import type { RunContext } from '../../runtime/context.js';
import { readReply, replyAmount, replyCurrency } from '../reply.js';
import { callAws } from './call.js';
import { awsClientConfig } from './client-config.js';
import { limitReplies } from './limit-replies.js';
import type { AwsSignIn } from './sign-in.js';

export interface CostQuery extends Pick<GetCostAndUsageRequest, 'GroupBy' | 'Filter'> {
  readonly first: Month;
  readonly last: Month;
  readonly costType: CostType;
  readonly daily?: boolean;
}

export interface CostGroup extends Money {
  /** In the order of `GroupBy`. */
  readonly keys: readonly string[];
}

export interface CostPeriod {
  readonly groups: CostGroup[];
  /** Only an ungrouped query has one that counts. */
  total?: Money | undefined;
  estimated: boolean;
}

export interface CostAnswer {
  /** By first day, `YYYY-MM-DD`. */
  readonly periods: ReadonlyMap<string, CostPeriod>;
  /** Account names by id, when grouped by account. */
  readonly names: ReadonlyMap<string, string>;
}

export type CostExplorer = (query: CostQuery) => Promise<CostAnswer>;

const REMEDIES = {
  AccessDenied:
    'Cost Explorer must also be switched on in the billing console of the payer account.',
  DataUnavailableException:
    'Cost Explorer has no data for that time; it needs a day after it is first switched on.',
  BillExpirationException: 'Read that month from a billing file with --from.',
  ValidationException:
    'Cost Explorer keeps this month and the 13 before, unless the payer opts in to more. For an older month, use --offline or a billing file with --from.',
};

/** Gives a function that runs one query through all its pages. Each page costs a cent. */
export async function openCostExplorer(
  label: string,
  signIn: AwsSignIn,
  context: RunContext,
): Promise<CostExplorer> {
  const client = limitReplies(new CostExplorerClient(await awsClientConfig(signIn, context)));
  const call = { label, action: 'ce:GetCostAndUsage', signIn, remedies: REMEDIES };

  return async ({ first, last, costType, daily, GroupBy, Filter }) => {
    const request: GetCostAndUsageRequest = {
      // End is exclusive.
      TimePeriod: { Start: firstDay(first), End: firstDay(addMonths(last, 1)) },
      Granularity: daily ? 'DAILY' : 'MONTHLY',
      Metrics: [costType],
      GroupBy,
      Filter,
    };
    const schema = replySchema(costType, GroupBy?.length ?? 0);
    const pages = await allPages(async (NextPageToken) => {
      context.debug(
        `${label}: GetCostAndUsage ${JSON.stringify(request)}${NextPageToken ? ', next page' : ''}`,
      );
      const command = new GetCostAndUsageCommand({ ...request, NextPageToken });
      const reply = await callAws(context, call, (options) => client.send(command, options));
      context.countPaidRequest();
      return { content: readReply(schema, reply, 'Cost Explorer'), next: reply.NextPageToken };
    });
    return merge(pages, costType);
  };
}

function replySchema(costType: CostType, groupings: number) {
  const Unit = isQuantity(costType)
    ? z
        .unknown()
        .optional()
        .transform(() => NO_CURRENCY)
    : replyCurrency;
  const metric = z
    .object({ Amount: replyAmount, Unit })
    .transform((own) => ({ amount: own.Amount, currency: own.Unit }));
  const metrics = z
    .object({ [costType]: metric.optional() })
    .optional()
    .transform((all) => all?.[costType]);
  return z.object({
    ResultsByTime: z.array(
      z.object({
        TimePeriod: z.object({ Start: z.string() }),
        Total: metrics,
        Groups: z
          .array(z.object({ Keys: z.array(z.string()).length(groupings), Metrics: metrics }))
          .default([]),
        Estimated: z.boolean().default(false),
      }),
    ),
    DimensionValueAttributes: z
      .array(
        z.object({
          Value: z.string(),
          Attributes: z.object({ description: z.string().optional() }).optional(),
        }),
      )
      .default([]),
  });
}

/** One period can recur on later pages with more groups. */
function merge(
  pages: readonly z.output<ReturnType<typeof replySchema>>[],
  costType: CostType,
): CostAnswer {
  const periods = new Map<string, CostPeriod>();
  const names = new Map<string, string>();
  for (const page of pages) {
    for (const { Value, Attributes } of page.DimensionValueAttributes) {
      if (Attributes?.description) names.set(Value, Attributes.description);
    }
    for (const { TimePeriod, Total, Groups, Estimated } of page.ResultsByTime) {
      const period = periods.get(TimePeriod.Start) ?? { groups: [], estimated: false };
      periods.set(TimePeriod.Start, period);
      period.total ??= Total;
      period.estimated ||= Estimated;
      for (const { Keys, Metrics } of Groups) {
        if (!Metrics)
          throw new RunError(`Cost Explorer sent a group without ${costType}. Try again.`);
        period.groups.push({ keys: Keys, ...Metrics });
      }
    }
  }
  return { periods, names };
}
