import { awsError } from './cost-explorer.js';

const NAME = /^(?! )[\p{L}\p{N}\p{Z}\-_]{1,50}(?<! )$/u;
const ARN_PREFIX = 'arn:aws:ce::111122223333:costcategory/';

/**
 * Cost Categories over `data.categories`: by name, a list of versions, oldest first, each
 * `{ EffectiveStart, Rules, DefaultValue?, SplitChargeRules? }`. `data.today` is `YYYY-MM-DD`.
 */
export function costCategoriesAnswer(data) {
  data.categories ??= {};
  const thisMonth = () => `${(data.today ?? new Date().toISOString()).slice(0, 7)}-01T00:00:00Z`;
  const arnOf = (name) => ARN_PREFIX + Buffer.from(name).toString('hex');
  const nameOf = (arn) => Object.keys(data.categories).find((name) => arnOf(name) === arn);
  const notFound = awsError('ResourceNotFoundException', 'No Cost Categories found');

  function store(name, request) {
    const { Rules, DefaultValue, SplitChargeRules, EffectiveStart = thisMonth() } = request;
    if (Rules?.length > 500) return awsError('ServiceQuotaExceededException', 'Too many rules');
    const refusal = refusalOf(name, { ...request, EffectiveStart }, thisMonth());
    if (refusal) return awsError('ValidationException', refusal);
    data.categories[name] = [
      ...(data.categories[name] ?? []).filter((old) => old.EffectiveStart < EffectiveStart),
      { EffectiveStart, Rules, DefaultValue, SplitChargeRules },
    ];
    return { body: { CostCategoryArn: arnOf(name), EffectiveStart } };
  }

  const operations = {
    ListCostCategoryDefinitions({ NextToken = '0', MaxResults = 20 }) {
      if (MaxResults > 100) return awsError('ValidationException', 'MaxResults is over 100');
      const names = Object.keys(data.categories);
      const end = Number(NextToken) + Math.min(MaxResults, data.pageSize ?? 100);
      const CostCategoryReferences = names
        .slice(Number(NextToken), end)
        .map((Name) => ({ Name, CostCategoryArn: arnOf(Name) }));
      return {
        body: { CostCategoryReferences, ...(end < names.length && { NextToken: String(end) }) },
      };
    },
    DescribeCostCategoryDefinition({ CostCategoryArn, EffectiveOn = thisMonth() }) {
      const Name = nameOf(CostCategoryArn);
      const version = data.categories[Name]?.findLast((own) => own.EffectiveStart <= EffectiveOn);
      if (!version) return notFound;
      const RuleVersion = 'CostCategoryExpression.v1';
      return { body: { CostCategory: { CostCategoryArn, Name, RuleVersion, ...version } } };
    },
    CreateCostCategoryDefinition(request) {
      if (Object.hasOwn(data.categories, request.Name))
        return awsError('ValidationException', 'Cost category name already exists');
      if (Object.keys(data.categories).length >= 50)
        return awsError('ServiceQuotaExceededException', 'Too many cost categories');
      return store(request.Name, request);
    },
    UpdateCostCategoryDefinition(request) {
      const name = nameOf(request.CostCategoryArn);
      return name ? store(name, request) : notFound;
    },
  };

  return ({ headers, body }) => {
    if (!/^AWS4-HMAC-SHA256 Credential=\S+\/ce\//.test(headers.authorization))
      return awsError('MissingAuthenticationTokenException', 'Missing Authentication Token');
    const answer = operations[headers['x-amz-target'].replace('AWSInsightsIndexService.', '')];
    return answer?.(JSON.parse(body)) ?? awsError('UnknownOperationException', 'Unknown');
  };
}

function refusalOf(name, request, thisMonth) {
  const { RuleVersion, Rules, DefaultValue = 'none', EffectiveStart, SplitChargeRules } = request;
  const yearAgo = thisMonth.replace(/^\d{4}/, (year) => year - 1);
  if (RuleVersion !== 'CostCategoryExpression.v1') return 'RuleVersion is invalid';
  if (!NAME.test(name) || !NAME.test(DefaultValue)) return 'Name or default value is invalid';
  if (!/^\d{4}-\d\d-01T00:00:00Z$/.test(EffectiveStart)) return 'EffectiveStart is invalid';
  if (EffectiveStart > thisMonth || EffectiveStart < yearAgo) return 'EffectiveStart is too far';
  if (SplitChargeRules?.length === 0) return 'SplitChargeRules is empty';
  return Rules?.length > 0 && Rules.every(isRule) ? undefined : 'Rules are invalid';
}

function isRule({ Type = 'REGULAR', Value, Rule, InheritedValue }) {
  if (Type === 'INHERITED_VALUE')
    return (
      !Value && !Rule && InheritedValue?.DimensionName === 'TAG' && InheritedValue.DimensionKey
    );
  const { Dimensions, Tags } = Rule ?? {};
  if (!NAME.test(Value ?? '') || Object.keys(Rule ?? {}).length !== 1) return false;
  if (Tags) return Tags.Key && Tags.Values?.length > 0;
  return (
    Dimensions?.Key === 'LINKED_ACCOUNT' &&
    Dimensions.Values?.length > 0 &&
    Dimensions.Values.every((id) => /^\d{12}$/.test(id))
  );
}
