import { groupsOf, totalOf } from './bills.js';
import { serve } from './serve.js';

export const CLOUDABILITY_KEY = 'fake-cloudability-key';
export const KEY_PAIR = ['fake-public-key', 'fake-secret-key'];
export const ENVIRONMENT = 'fake-environment';

/** Each dimension, and the short name that a record may give it by. */
const DIMENSIONS = {
  vendor: 'vendor',
  account_identifier: 'payer',
  vendor_account_identifier: 'account',
  vendor_account_name: 'name',
  service_name: 'service',
  enhanced_service_name: 'enhanced',
  usage_family: 'family',
  transaction_type: 'type',
  category1: 'category1',
  category4: 'category4',
};
const METRICS = [
  'unblended_cost',
  'invoiced_cost',
  'total_amortized_cost',
  'adjusted_cost',
  'total_adjusted_amortized_cost',
  'usage_quantity',
];

export function cloudabilityError(status, code, message) {
  return { status, body: { error: { status, code, messages: [message] } } };
}

/**
 * Frontdoor and v3 cost reports over `data.records`, each
 * `{ month, day?, vendor, account, name?, payer?, service, family?, type?, amount, metrics?, views? }`;
 * a dimension's own name works too. `data` may also hold `pageSize`, `key`, `lacks` (measures),
 * `restricted`, `defaultView`, `places` (rounds rows), and `ungroupedOnly` (in the totals only).
 * `server.section` is the `configuration` that points at it; `expireTokens()` ends every login.
 */
export async function cloudability(data, options) {
  const tokens = { issued: 0, valid: new Set() };
  const server = await serve((request) => answer(request, data, tokens), options);
  return Object.assign(server, {
    data,
    section: { cloudability: { api: server.url, api_key: data.key ?? CLOUDABILITY_KEY } },
    expireTokens: () => tokens.valid.clear(),
  });
}

function answer(request, data, tokens) {
  const { url, headers, method } = request;
  if (url.pathname === '/service/apikeylogin') return logIn(request, tokens);
  const signedIn =
    headers.authorization === `Basic ${btoa(`${data.key ?? CLOUDABILITY_KEY}:`)}` ||
    (tokens.valid.has(headers['apptio-opentoken']) &&
      headers['apptio-environmentid'] === ENVIRONMENT);
  if (!signedIn) return cloudabilityError(401, 'unauthorized', 'missing auth tokens');
  const measures = [...Object.keys(DIMENSIONS), ...METRICS].filter(
    (name) => !data.lacks?.includes(name),
  );
  const route = `${method} ${url.pathname}`;
  if (route === 'GET /v3/reporting/cost/measures')
    return { body: measures.map((name) => ({ name })) };
  if (route === 'GET /v3/reporting/cost/run') return report(url.searchParams, measures, data);
  return cloudabilityError(404, 'not_found', 'no such route');
}

function logIn({ method, headers, body }, tokens) {
  const { keyAccess, keySecret } =
    headers['content-type'] === 'application/json' ? JSON.parse(body) : {};
  if (method !== 'POST' || keyAccess !== KEY_PAIR[0] || keySecret !== KEY_PAIR[1])
    return { status: 400, body: { error: 'Login failed' } };
  const token = `fake-open-token-${++tokens.issued}`;
  tokens.valid.add(token);
  return { headers: { 'apptio-opentoken': token } };
}

function report(query, measures, data) {
  const { pageSize = 64_000, ungroupedOnly = [], places } = data;
  const [start, end] = [query.get('start_date'), query.get('end_date')];
  const [dimensions, metrics] = ['dimensions', 'metrics'].map(
    (key) => query.get(key)?.split(',') ?? [],
  );
  const filters = query
    .getAll('filters')
    .map((filter) => /^(\w+)==(.*)$/.exec(filter)?.slice(1) ?? []);
  const names = [...dimensions, ...metrics, ...filters.map(([name]) => name)];
  if (
    ![start, end].every((day) => /^\d{4}-\d\d-\d\d$/.test(day)) ||
    !(dimensions.length > 0 && dimensions.length <= 15 && metrics.length > 0) ||
    !names.every((name) => measures.includes(name))
  )
    return cloudabilityError(422, ['invalid'], 'invalid report parameters');
  const view = query.get('view_id') ?? data.defaultView ?? '0';
  if (view === '0' && data.restricted) return cloudabilityError(403, 'forbidden', 'not allowed');

  const valueOf = (record, name) => record[name] ?? record[DIMENSIONS[name]] ?? '(not set)';
  const records = [...data.records, ...(dimensions.length > 2 ? [] : ungroupedOnly)].filter(
    (record) => {
      const day = `${record.month}-${String(record.day ?? 1).padStart(2, '0')}`;
      const passes = ([name]) =>
        filters.some(([own, value]) => own === name && value === valueOf(record, name));
      return (
        day >= start &&
        day <= end &&
        filters.every(passes) &&
        (view === '0' || record.views?.includes(view))
      );
    },
  );
  const rows = groupsOf(records, (record) => dimensions.map((name) => valueOf(record, name))).map(
    ({ keys, members }) =>
      Object.fromEntries([
        ...dimensions.map((name, index) => [name, keys[index]]),
        ...metrics.map((name) => [
          name,
          totalOf(members, (own) => own.metrics?.[name] ?? own.amount).toFixed(places),
        ]),
      ]),
  );

  const offset = parseInt(query.get('token') ?? '0', 16);
  const results = rows.slice(offset, offset + pageSize);
  const next = offset + pageSize < rows.length ? (offset + pageSize).toString(16) : undefined;
  return {
    body: {
      results,
      meta: {
        filters: filters.map(([name, value]) => ({ comparator: '==', value, measure: { name } })),
      },
      offset: 0,
      limit: 0,
      total_results: results.length,
      pagination: { next },
    },
  };
}
