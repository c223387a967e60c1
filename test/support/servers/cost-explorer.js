import { createHash } from 'node:crypto';
import Big from 'big.js';
import { serve } from './serve.js';

const METRICS = [
  'UnblendedCost',
  'AmortizedCost',
  'BlendedCost',
  'NetAmortizedCost',
  'NetUnblendedCost',
  'UsageQuantity',
  'NormalizedUsageAmount',
];
const DIMENSIONS = {
  LINKED_ACCOUNT: (record) => record.account,
  SERVICE: (record) => record.service,
  RECORD_TYPE: (record) => record.type ?? 'Usage',
  REGION: (record) => record.region ?? 'NoRegion',
  USAGE_TYPE: (record) => record.usageType ?? 'NoUsageType',
  OPERATION: (record) => record.operation ?? 'NoOperation',
  INSTANCE_TYPE: (record) => record.instanceType ?? 'NoInstanceType',
};
const LABELS = { TAG: 'tags', COST_CATEGORY: 'costCategories' };

export function awsError(name, message, status = 400) {
  return {
    status,
    headers: { 'content-type': 'application/x-amz-json-1.1' },
    body: { __type: name, Message: message },
  };
}

/**
 * Cost Explorer's GetCostAndUsage over `data.records`, each
 * `{ month, day?, account, name?, service, type?, amount, metrics?, region?, usageType?,
 * operation?, instanceType?, tags?, costCategories? }`.
 * `data` may also hold `pageSize`, `estimated` (months), `oldest` (month), `currency`, `today`,
 * and `ungroupedOnly` (records that no grouped query shows). It may be changed between runs.
 */
export function costExplorerAnswer(data) {
  return ({ method, headers, body }) => {
    if (
      method !== 'POST' ||
      headers['x-amz-target'] !== 'AWSInsightsIndexService.GetCostAndUsage'
    ) {
      return awsError('UnknownOperationException', 'Unknown operation');
    }
    if (
      !/^AWS4-HMAC-SHA256 Credential=\w+\/\d{8}\/[\w-]+\/ce\//.test(headers.authorization ?? '')
    ) {
      return awsError('MissingAuthenticationTokenException', 'Missing Authentication Token');
    }
    const { NextPageToken, ...query } = JSON.parse(body);
    const refusal = refusalOf(query, data);
    if (refusal) return awsError('ValidationException', refusal);

    const digest = createHash('sha256').update(JSON.stringify(query)).digest('hex').slice(0, 12);
    const [issuedFor, offset] = NextPageToken?.split(':') ?? [digest, '0'];
    if (!/^\d+$/.test(offset ?? '')) return awsError('InvalidNextTokenException', 'Invalid token');
    if (issuedFor !== digest)
      return awsError('RequestChangedException', 'The request changed between pages');
    return {
      headers: { 'content-type': 'application/x-amz-json-1.1' },
      body: page(query, data, Number(offset), digest),
    };
  };
}

export async function costExplorer(data, options) {
  const server = await serve(costExplorerAnswer(data), options);
  return Object.assign(server, {
    data,
    env: { AWS_ENDPOINT_URL: server.url },
    queries: () => server.requests.map((request) => JSON.parse(request.body)),
  });
}

function refusalOf({ TimePeriod, Granularity, Metrics, GroupBy = [], Filter }, { oldest, today }) {
  const { Start, End } = TimePeriod ?? {};
  if (![Start, End].every((day) => /^\d{4}-\d\d-\d\d$/.test(day))) return 'Time period is invalid';
  if (Start >= End) return 'Start date (and hour) should be before end date (and hour)';
  if (today && Start > today) return 'Start date is in the future';
  if (oldest && Start < `${oldest}-01`)
    return "You haven't enabled historical data beyond 14 months.";
  if (!['MONTHLY', 'DAILY'].includes(Granularity)) return 'Granularity is invalid';
  if (!Metrics?.length || !Metrics.every((name) => METRICS.includes(name)))
    return 'Metrics are invalid';
  if (GroupBy.length > 2) return 'Only two values for GroupBy are allowed';
  if (
    !GroupBy.every(({ Type, Key }) =>
      LABELS[Type] ? Key : Type === 'DIMENSION' && DIMENSIONS[Key],
    )
  )
    return 'Group Definition is invalid';
  return Filter && !isExpression(Filter) ? 'Filter is invalid' : undefined;
}

function isExpression(expression) {
  const { And, Or, Not, Dimensions, Tags, CostCategories } = expression;
  if (Object.keys(expression).length !== 1) return false;
  if (And ?? Or) return (And ?? Or).length >= 2 && (And ?? Or).every(isExpression);
  if (Not) return isExpression(Not);
  const { Key, Values, MatchOptions } = Tags ?? CostCategories ?? {};
  if (Key) return Values?.length > 0 || MatchOptions?.includes('ABSENT');
  return Boolean(DIMENSIONS[Dimensions?.Key]) && Dimensions.Values?.length > 0;
}

function matches(record, { And, Or, Not, Dimensions, Tags, CostCategories } = {}) {
  if (And) return And.every((part) => matches(record, part));
  if (Or) return Or.some((part) => matches(record, part));
  if (Not) return !matches(record, Not);
  if (Tags) return (Tags.Values ?? ['']).includes(record.tags?.[Tags.Key] ?? '');
  if (CostCategories)
    return (CostCategories.Values ?? ['']).includes(
      record.costCategories?.[CostCategories.Key] ?? '',
    );
  return !Dimensions || Dimensions.Values.includes(DIMENSIONS[Dimensions.Key](record));
}

function periodsOf({ TimePeriod: { Start, End }, Granularity }) {
  const periods = [];
  for (let start = Start; start < End;) {
    const next = new Date(start);
    if (Granularity === 'DAILY') next.setUTCDate(next.getUTCDate() + 1);
    else next.setUTCMonth(next.getUTCMonth() + 1, 1);
    const end = [next.toISOString().slice(0, 10), End].sort()[0];
    periods.push({ Start: start, End: end });
    start = end;
  }
  return periods;
}

function page(query, data, offset, digest) {
  const { Metrics, GroupBy = [], Filter } = query;
  const { pageSize = 1000, estimated = [], currency = 'USD', ungroupedOnly = [] } = data;
  const metricsOf = (records) =>
    Object.fromEntries(
      Metrics.map((name) => {
        const total = records.reduce(
          (sum, record) => sum.plus(record.metrics?.[name] ?? record.amount),
          Big(0),
        );
        return [name, { Amount: total.toFixed(), Unit: name.endsWith('Cost') ? currency : 'N/A' }];
      }),
    );
  const keyOf = (record, { Type, Key }) =>
    LABELS[Type] ? `${Key}$${record[LABELS[Type]]?.[Key] ?? ''}` : DIMENSIONS[Key](record);
  const records = [...data.records, ...(GroupBy.length ? [] : ungroupedOnly)].filter((record) =>
    matches(record, Filter),
  );

  const entries = periodsOf(query).flatMap((period) => {
    const groups = new Map();
    for (const record of records) {
      const day = `${record.month}-${String(record.day ?? 1).padStart(2, '0')}`;
      if (day < period.Start || day >= period.End) continue;
      const key = JSON.stringify(GroupBy.map((grouping) => keyOf(record, grouping)));
      if (groups.has(key)) groups.get(key).push(record);
      else groups.set(key, [record]);
    }
    if (GroupBy.length === 0 || groups.size === 0)
      return [{ period, total: [...groups.values()].flat() }];
    return [...groups].map(([key, own]) => ({ period, key, own }));
  });

  const results = new Map();
  const names = new Map();
  for (const { period, total, key, own } of entries.slice(offset, offset + pageSize)) {
    const Estimated = estimated.includes(period.Start.slice(0, 7));
    if (!results.has(period))
      results.set(period, {
        TimePeriod: period,
        Total: total ? metricsOf(total) : {},
        Groups: [],
        Estimated,
      });
    if (total) continue;
    results.get(period).Groups.push({ Keys: JSON.parse(key), Metrics: metricsOf(own) });
    if (own[0].name && GroupBy.some(({ Key }) => Key === 'LINKED_ACCOUNT'))
      names.set(own[0].account, own[0].name);
  }
  return {
    ResultsByTime: [...results.values()],
    ...(GroupBy.length > 0 && { GroupDefinitions: GroupBy }),
    DimensionValueAttributes: [...names].map(([Value, description]) => ({
      Value,
      Attributes: { description },
    })),
    ...(offset + pageSize < entries.length && { NextPageToken: `${digest}:${offset + pageSize}` }),
  };
}
