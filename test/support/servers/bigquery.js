import { groupsOf, totalOf } from './bills.js';
import { serve } from './serve.js';

export const GOOGLE_TOKEN = 'fake-google-access-token';
export const BILLING_ACCOUNT = '01A2B3-C4D5E6-F7A8B9';
export const TABLE = 'acme-billing.billing.gcp_billing_export_v1_01A2B3_C4D5E6_F7A8B9';

export function bigqueryError(status, reason, message) {
  return { status, body: { error: { code: status, message, errors: [{ reason, message }] } } };
}

/**
 * BigQuery over one export table. `data.execute(sql, params)` gives the rows as objects, or throws.
 * Without it no SQL is run: the answer is worked out from `data.records`, each
 * `{ month, account, name?, service, type?, amount, credits?, currency? }`.
 * `data` may also hold `table`, `fields`, `location`, `bytes`, `pageSize`, `polls`, `tokens`,
 * `days` (with usage, by month), and `ungroupedOnly` (in the total only).
 * `server.section` is the `configuration` that points at it.
 */
export async function bigquery(data, options) {
  const jobs = new Map();
  const server = await serve((request) => answer(request, data, jobs), options);
  const gcp = { table: data.table ?? TABLE, access_token: GOOGLE_TOKEN, endpoint: server.url };
  return Object.assign(server, { data, jobs, section: { gcp } });
}

async function answer({ method, url, headers, body }, data, jobs) {
  const { tokens = [GOOGLE_TOKEN], table = TABLE, location = 'US', bytes = 2 ** 30 } = data;
  if (!tokens.some((token) => headers.authorization === `Bearer ${token}`))
    return bigqueryError(401, 'authError', 'Request had invalid authentication credentials.');
  const [, projectId, route] = /^\/bigquery\/v2\/projects\/([^/]+)\/(.*)$/.exec(url.pathname) ?? [];
  const [, tableRoute] = /^datasets\/(.*)$/.exec(route) ?? [];
  if (tableRoute && `${projectId}.${tableRoute.replace('/tables/', '.')}` === table && data.fields)
    return { body: { schema: { fields: data.fields } } };

  const [, jobId, cancel] = /^(?:queries|jobs)\/([\w-]+)(\/cancel)?$/.exec(route) ?? [];
  if (jobs.has(jobId) && url.searchParams.get('location') === location) {
    if (cancel) jobs.get(jobId).cancelled = true;
    return { body: cancel ? {} : page(jobs.get(jobId), url.searchParams.get('pageToken'), data) };
  }
  if (method !== 'POST' || !['queries', 'jobs'].includes(route))
    return bigqueryError(404, 'notFound', `Not found: ${route}`);

  const request = JSON.parse(body);
  const query = request.configuration?.query ?? request;
  const asked = request.jobReference?.location ?? request.location ?? location;
  if (query.useLegacySql !== false) return bigqueryError(400, 'invalid', 'Invalid table name');
  if (!query.query.includes(`\`${table}\``))
    return bigqueryError(
      403,
      'accessDenied',
      'Access Denied: User does not have permission to query table, or perhaps it does not exist.',
    );
  if (asked !== location)
    return bigqueryError(404, 'notFound', `Not found: Dataset was not found in location ${asked}`);
  if (Number(query.maximumBytesBilled) < bytes)
    return bigqueryError(
      400,
      'bytesBilledLimitExceeded',
      `Query exceeded limit for bytes billed: ${query.maximumBytesBilled}. ${bytes} or higher required.`,
    );

  const params = Object.fromEntries(
    query.queryParameters.map(({ name, parameterValue }) => [name, parameterValue.value]),
  );
  let rows;
  try {
    rows = data.execute ? await data.execute(query.query, params) : rowsOf(params, data);
  } catch (error) {
    return bigqueryError(400, 'invalidQuery', error.message);
  }
  const totalBytesProcessed = String(bytes);
  if (request.configuration?.dryRun)
    return {
      body: {
        jobReference: request.jobReference,
        status: { state: 'DONE' },
        statistics: { totalBytesProcessed },
      },
    };
  // A repeated request id is the same job, and is not charged again.
  const jobReference = { projectId, jobId: `job-${request.requestId}`, location };
  if (!jobs.has(jobReference.jobId))
    jobs.set(jobReference.jobId, {
      jobReference,
      rows,
      totalBytesProcessed,
      polls: data.polls ?? 0,
    });
  return { body: page(jobs.get(jobReference.jobId), null, data) };
}

function page(job, token, { pageSize = 1000 }) {
  const { jobReference, rows, totalBytesProcessed } = job;
  if (job.polls-- > 0) return { jobReference, jobComplete: false };
  const start = Number(token ?? 0);
  const names = Object.keys(rows[0] ?? {});
  const shown = rows.slice(start, start + pageSize);
  return {
    jobReference,
    jobComplete: true,
    schema: { fields: names.map((name) => ({ name, type: 'STRING', mode: 'NULLABLE' })) },
    totalRows: String(rows.length),
    totalBytesProcessed,
    rows: shown.length
      ? shown.map((row) => ({ f: names.map((name) => ({ v: row[name] ?? null })) }))
      : undefined,
    pageToken: start + pageSize < rows.length ? String(start + pageSize) : undefined,
  };
}

function rowsOf(
  { first_month: first, last_month: last },
  { records, ungroupedOnly = [], days = {} },
) {
  const invoiceMonth = ({ month }) => month.replace('-', '');
  const inSpan = (record) => invoiceMonth(record) >= first && invoiceMonth(record) <= last;
  const row = (type, members, line = {}) => {
    const credits = totalOf(
      members.flatMap((own) => own.credits ?? []),
      (amount) => amount,
    );
    return {
      row_type: type,
      invoice_month: invoiceMonth(members[0]),
      currency_code: members[0].currency ?? 'USD',
      payer_id: line.month && BILLING_ACCOUNT,
      project_id: line.account,
      project_name: line.name,
      service_name: line.service,
      category: null,
      kind: line.month && (line.type ?? 'regular'),
      net: totalOf(members).plus(credits).toFixed(),
      credits: credits.toFixed(),
      days: line.month ? null : String(days[members[0].month] ?? 31),
    };
  };
  const lines = groupsOf(records.filter(inSpan), (own) => [
    own.month,
    own.currency,
    own.account,
    own.service,
    own.type,
  ]);
  const totals = groupsOf([...records, ...ungroupedOnly].filter(inSpan), (own) => [
    own.month,
    own.currency,
  ]);
  return [
    ...lines.map(({ members }) => row('line', members, members[0])),
    ...totals.map(({ members }) => row('total', members)),
  ];
}
