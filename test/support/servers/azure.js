import { groupsOf, jsonWithNumbers, totalOf } from './bills.js';
import { serve } from './serve.js';

export const AZURE_TOKEN = 'fake-azure-access-token';
export const BILLING_ACCOUNT = '/providers/Microsoft.Billing/billingAccounts/70001234';

const QUERY_PATH = /^(\/[^/].*)\/providers\/Microsoft\.CostManagement\/query$/i;
const DIMENSIONS = {
  SubscriptionId: (record) => record.account,
  SubscriptionName: (record) => record.name ?? '',
  ServiceName: (record) => record.service,
  MeterCategory: (record) => record.service,
  ChargeType: (record) => record.type ?? 'Usage',
};

export function azureError(status, code, message, headers) {
  return { status, headers, body: { error: { code, message } } };
}

/**
 * Cost Management's Query API over `data.records`, each
 * `{ month, day?, account, name?, service, type?, amount, amortized?, currency?, profile? }`.
 * `data` may also hold `pageSize`, `tokens`, `denied` (scopes), `costName`, `lacks` (dimensions),
 * `noContent`, `today`, `headers`, and `ungroupedOnly` (records that no grouped query shows).
 * `server.section` is the `configuration` that points at it.
 */
export async function azure(data, options) {
  const server = await serve((request) => answer(request, data), options);
  return Object.assign(server, {
    data,
    section: { azure: { scope: BILLING_ACCOUNT, access_token: AZURE_TOKEN, endpoint: server.url } },
    queries: () => server.requests.map((request) => JSON.parse(request.body)),
  });
}

function answer({ method, url, headers, body }, data) {
  const { tokens = [AZURE_TOKEN], denied = [], pageSize = 1000, ungroupedOnly = [] } = data;
  if (!tokens.some((token) => headers.authorization === `Bearer ${token}`))
    return azureError(401, 'ExpiredAuthenticationToken', 'The access token has expired.');
  const scope = QUERY_PATH.exec(url.pathname)?.[1];
  if (!scope || method !== 'POST') return azureError(404, 'NotFound', 'No such route.');
  if (!url.searchParams.has('api-version'))
    return azureError(400, 'MissingApiVersionParameter', 'The api-version is required.');
  if (!headers['content-type']?.startsWith('application/json'))
    return azureError(415, 'UnsupportedMediaType', 'The content must be JSON.');
  if (!headers.clienttype) return azureError(429, '429', 'Too many requests. Please retry.');
  if (denied.includes(scope))
    return azureError(401, 'RBACAccessDenied', 'The client does not have authorization.');
  const query = JSON.parse(body);
  const refusal = refusalOf(query, data);
  if (refusal) return azureError(400, 'BadRequest', refusal);

  const { grouping = [], aggregation = {} } = query.dataset;
  const names = grouping.map(({ name }) => name);
  const records = [...data.records, ...(names.length ? [] : ungroupedOnly)].filter(
    (record) => isInScope(record, scope) && matches(record, query),
  );
  const amountOf = (record) =>
    (query.type === 'AmortizedCost' ? record.amortized : undefined) ?? record.amount;
  const costs = Object.values(aggregation).map(({ name }) => name);
  const rows = groupsOf(records, (record) => [
    ...names.map((name) => DIMENSIONS[name](record)),
    record.currency ?? 'USD',
  ]).map(({ keys, members }) => [...costs.map(() => totalOf(members, amountOf)), ...keys]);
  if (rows.length === 0 && data.noContent) return { status: 204 };

  const offset = Number(url.searchParams.get('$skiptoken') ?? 0);
  const next = `${url.origin}${scope}/providers/Microsoft.CostManagement/Query?api-version=2021-10-01&$skiptoken=${offset + pageSize}`;
  return {
    // The real service states waits on a success too.
    headers: {
      'x-ms-ratelimit-microsoft.costmanagement-entity-retry-after': '60',
      ...data.headers,
    },
    body: jsonWithNumbers({
      properties: {
        nextLink: offset + pageSize < rows.length ? next : null,
        columns: [
          ...costs.map((name) => ({ name, type: 'Number' })),
          ...[...names, 'Currency'].map((name) => ({ name, type: 'String' })),
        ],
        rows: rows.slice(offset, offset + pageSize),
      },
    }),
  };
}

function refusalOf({ type, timeframe, timePeriod, dataset }, { costName, lacks = [], today }) {
  const { grouping = [], aggregation = {}, filter } = dataset;
  if (!['ActualCost', 'AmortizedCost', 'Usage'].includes(type)) return 'Invalid query type.';
  if (timeframe !== 'Custom') return `Timeframe ${timeframe} is currently not supported.`;
  const days = (Date.parse(timePeriod?.to) - Date.parse(timePeriod?.from)) / 86_400_000;
  if (!(days >= 0)) return 'Invalid time period.';
  if (days > 366) return 'The time period for pulling the data cannot exceed 1 year(s).';
  if (today && timePeriod.to.slice(0, 10) > today) return 'The time period is in the future.';
  if (grouping.length > 2) return 'A query can have at most 2 groupings.';
  const dimensions = [...grouping, filter?.dimensions ?? []].flat().map(({ name }) => name);
  const unknown = dimensions.find((name) => !DIMENSIONS[name] || lacks.includes(name));
  if (unknown) return `Invalid query definition: Invalid dataset grouping: '${unknown}'.`;
  const allowed = costName ? [costName] : ['Cost', 'PreTaxCost'];
  const valid = Object.values(aggregation).every(
    (own) => allowed.includes(own.name) && own.function === 'Sum',
  );
  return valid ? undefined : 'Invalid query definition: Invalid dataset aggregation.';
}

function isInScope({ account, type = 'Usage', profile }, scope) {
  const [kind, id] = scope.split('/').slice(-2);
  if (kind === 'subscriptions') return account?.toLowerCase() === id.toLowerCase();
  if (kind === 'managementGroups') return Boolean(account) && type === 'Usage';
  return kind === 'billingAccounts' || profile === id;
}

function matches(record, { timePeriod: { from, to }, dataset: { filter } }) {
  const day = `${record.month}-${String(record.day ?? 1).padStart(2, '0')}`;
  const { name, values } = filter?.dimensions ?? {};
  const isInPeriod = day >= from.slice(0, 10) && day <= to.slice(0, 10);
  return isInPeriod && (!name || values.includes(DIMENSIONS[name](record)));
}
