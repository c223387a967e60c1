import type { QueryDefinition } from '@azure/arm-costmanagement';
import type { CostType } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import { firstDay, lastDay, type Month, monthOf } from '../../model/month.js';
import { requestJson } from '../../network/http.js';
import { allPages } from '../../network/paging.js';
import { explained, Refused } from '../../network/refusal.js';
import type { RunContext } from '../../runtime/context.js';
import type { AzureTenant } from './config.js';
import { createQuota, setbackOf } from './quota.js';
import { isUnsupportedOffer, remedyOf } from './remedies.js';
import { type CostRow, readPage } from './rows.js';
import type { Scope } from './scope.js';
import { signInToAzure } from './sign-in.js';
import { sdkTransport } from './transport.js';

export interface CostQuery {
  readonly label: string;
  readonly scope: Scope;
  readonly month: Month;
  readonly costType: CostType;
  /** At most two dimensions. */
  readonly grouping: readonly string[];
  readonly chargeType?: string;
}

export interface CostManagement {
  /** Runs one query through all its pages. */
  query(query: CostQuery): Promise<CostRow[]>;
  quotaIsLow(): boolean;
}

const API_VERSION = '2023-11-01';
// Callers that send no ClientType share one allowance, which others use up.
const HEADERS = { 'Content-Type': 'application/json', ClientType: 'spendsheet' };

export async function openCostManagement(
  tenant: AzureTenant,
  context: RunContext,
): Promise<CostManagement> {
  const endpoint = tenant.endpoint ?? 'https://management.azure.com';
  const { origin } = new URL(endpoint);
  const transport = await sdkTransport(endpoint);
  const signedIn = signInToAzure(tenant, origin, context);
  const quota = createQuota(context);
  const costNames = new Map<Scope, string>();

  async function run(query: CostQuery, costName: string): Promise<CostRow[]> {
    const { label, scope, grouping } = query;
    const first = `${endpoint}/${scope.path}/providers/Microsoft.CostManagement/query?api-version=${API_VERSION}`;
    const body = JSON.stringify(definition(query, costName, context.now()));
    const send = (url: string) =>
      signedIn((proof) =>
        requestJson(
          context,
          {
            label,
            url,
            headers: { ...HEADERS, ...proof },
            body,
            setbackOf: (reply) => setbackOf(reply, context.now()),
          },
          transport,
        ),
      );
    const pages = await allPages(async (link) => {
      if (link && !(URL.canParse(link) && new URL(link).origin === origin)) {
        throw new RunError(
          `the link to the next page leads away from ${origin}, so the token was not sent there. Check the endpoint and any proxy.`,
        );
      }
      context.debug(`${label}: query ${body}${link ? ', next page' : ''}`);
      const { status, json } = await explained(
        context,
        (refusal) => remedyOf(refusal, scope),
        () => quota.spend(() => send(link ?? first)),
      );
      return status === 204 ? { content: [] } : readPage(json, grouping);
    });
    costNames.set(scope, costName);
    return pages.flat();
  }

  return {
    quotaIsLow: () => quota.isLow(),
    async query(query) {
      const known = costNames.get(query.scope);
      try {
        return await run(query, known ?? 'Cost');
      } catch (error) {
        // Some agreements know the cost only by its older name.
        if (known || !isInvalidQuery(error)) throw error;
        return run(query, 'PreTaxCost');
      }
    },
  };
}

export function isInvalidQuery(error: unknown): boolean {
  return (
    error instanceof Refused && error.refusal.status === 400 && !isUnsupportedOffer(error.refusal)
  );
}

function definition(
  { month, costType, grouping, chargeType }: CostQuery,
  costName: string,
  now: Date,
): Omit<QueryDefinition, 'timePeriod'> & { timePeriod: { from: string; to: string } } {
  // `to` is inclusive, and a range that reaches into the future may be moved back a year.
  const to = month === monthOf(now) ? now.toISOString().slice(0, 10) : lastDay(month);
  return {
    type: costType === 'AmortizedCost' ? 'AmortizedCost' : 'ActualCost',
    timeframe: 'Custom',
    timePeriod: { from: `${firstDay(month)}T00:00:00Z`, to: `${to}T23:59:59Z` },
    dataset: {
      granularity: 'None',
      // Two aggregations can come back under each other's names.
      aggregation: { totalCost: { name: costName, function: 'Sum' } },
      ...(grouping.length > 0 && {
        grouping: grouping.map((name) => ({ type: 'Dimension', name })),
      }),
      ...(chargeType && {
        filter: { dimensions: { name: 'ChargeType', operator: 'In', values: [chargeType] } },
      }),
    },
  };
}
