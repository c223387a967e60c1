import Big from 'big.js';
import { groupsOf, jsonWithNumbers, totalOf } from './bills.js';
import { serve } from './serve.js';

export const IBM_KEY = 'fake-ibm-api-key';
export const ENTERPRISE = 'e0000000000000000000000000000001';

export function ibmError(status, message) {
  return { status, body: { errors: [{ code: 'refused', message }] } };
}

/**
 * IAM, enterprise usage reports and account usage reports over `data.records`, each
 * `{ month, account, name?, group?, service, serviceName?, amount, currency?, unit?, pending? }`.
 * `service` is a resource id; a record without one is in its account's total only.
 * `data.groups` is `{ id: { name, parent? } }`. `data` may also hold `pageSize`, `expiresIn`,
 * `denied` (ids), `summary` (more fields for it), and `ungroupedOnly` (in the root's total only).
 * `server.section` is the `configuration` that points at it; `expireTokens()` ends every token.
 */
export async function ibm(data, options) {
  const tokens = { issued: 0, valid: new Set() };
  const server = await serve((request) => answer(request, data, tokens), options);
  const { url } = server;
  const endpoints = { endpoint: url, iam_endpoint: url, billing_endpoint: url };
  return Object.assign(server, {
    data,
    section: { ibmcloud: { api_key: IBM_KEY, enterprise_id: ENTERPRISE, ...endpoints } },
    expireTokens: () => tokens.valid.clear(),
  });
}

function answer(request, data, tokens) {
  const { url, headers, method } = request;
  if (url.pathname === '/identity/token') return exchange(request, data, tokens);
  if (!tokens.valid.has(headers.authorization)) return ibmError(401, 'The token has expired.');
  if (method !== 'GET') return ibmError(405, 'Method not allowed.');
  if (url.pathname === '/v1/resource-usage-reports') return reports(url.searchParams, data);
  const [, account, kind, month] =
    /^\/v4\/accounts\/(\w+)\/(summary|usage)\/(\d{4}-\d\d)$/.exec(url.pathname) ?? [];
  if (!account) return ibmError(404, 'No such route.');
  if (data.denied?.includes(account)) return ibmError(403, 'Not authorized.');
  const records = data.records.filter((own) => own.account === account && own.month === month);
  const currency = records[0]?.currency ?? 'USD';
  const resources = resourcesOf(records, kind === 'summary' || url.searchParams.has('_names'));
  const summary = {
    billing_currency_code: currency,
    resources: costsOf(records),
    account_resources: resources,
    offers: [],
    support: [],
    subscription: {},
    ...data.summary,
  };
  const body = kind === 'summary' ? summary : { currency_code: currency, resources };
  return { body: jsonWithNumbers({ account_id: account, month, ...body }) };
}

function exchange({ method, headers, body }, { expiresIn = 3600 }, tokens) {
  const form = new URLSearchParams(body);
  const refuse = (errorCode, errorMessage) => ({ status: 400, body: { errorCode, errorMessage } });
  if (
    method !== 'POST' ||
    headers['content-type'] !== 'application/x-www-form-urlencoded' ||
    form.get('grant_type') !== 'urn:ibm:params:oauth:grant-type:apikey'
  )
    return refuse('BXNIM0109E', 'Property missing or empty');
  if (form.get('apikey') !== IBM_KEY)
    return refuse('BXNIM0415E', 'Provided API key could not be found');
  const token = `fake-iam-token-${++tokens.issued}`;
  tokens.valid.add(`Bearer ${token}`);
  return { body: { access_token: token, token_type: 'Bearer', expires_in: expiresIn } };
}

function reports(query, data) {
  const { groups = {}, pageSize = 100, ungroupedOnly = [] } = data;
  const given = ['enterprise_id', 'account_group_id', 'account_id'].filter((key) => query.has(key));
  const limit = Number(query.get('limit') ?? 30);
  if (given.length !== 1 || limit > 100) return ibmError(400, 'Invalid parameters.');
  const id = query.get(given[0]);
  if (data.denied?.includes(id)) return ibmError(403, 'Not authorized.');
  const isEnterprise = given[0] === 'enterprise_id';
  if (isEnterprise ? id !== ENTERPRISE : !groups[id]) return ibmError(404, 'No such entity.');

  const pathOf = (group) => (group ? [...pathOf(groups[group].parent), group] : [ENTERPRISE]);
  const children = query.get('children') === 'true';
  const records = [...data.records, ...(children ? [] : ungroupedOnly)].filter(
    (record) => record.month === query.get('month') && pathOf(record.group).includes(id),
  );
  const entityOf = (record) => {
    const path = [...pathOf(record.group), record.account];
    return children ? path[path.indexOf(id) + 1] : id;
  };
  const all = groupsOf(records, (record) => [entityOf(record), record.unit ?? 'unit-1']).map(
    ({ keys: [entity, unit], members }) => ({
      entity_id: entity,
      entity_type:
        entity === ENTERPRISE ? 'enterprise' : groups[entity] ? 'account-group' : 'account',
      entity_name: entity === ENTERPRISE ? 'Example Corp' : (groups[entity] ?? members[0]).name,
      billing_unit_id: unit,
      currency_code: members[0].currency ?? 'USD',
      month: query.get('month'),
      ...costsOf(members),
      resources: resourcesOf(members, false),
    }),
  );

  const start = Number(/^at\+(\d+)=$/.exec(query.get('offset') ?? 'at+0=')?.[1]);
  if (Number.isNaN(start)) return ibmError(400, 'Invalid offset.');
  const end = start + Math.min(limit, pageSize);
  const href = `/v1/resource-usage-reports?limit=${limit}&offset=${encodeURIComponent(`at+${end}=`)}`;
  const next = end < all.length ? { href } : undefined;
  return { body: jsonWithNumbers({ limit, next, reports: all.slice(start, end) }) };
}

function costsOf(records) {
  const cost = totalOf(records);
  return { billable_cost: cost, billable_rated_cost: cost.times(2), non_billable_cost: Big(5) };
}

function resourcesOf(records, named) {
  const itemised = records.filter(({ service }) => service);
  return groupsOf(itemised, ({ service }) => [service]).map(({ keys: [id], members }) => ({
    resource_id: id,
    resource_name: named ? members[0].serviceName : undefined,
    ...costsOf(members),
    plans: [{ plan_id: 'plan', billable: true, pending: members[0].pending }],
  }));
}
