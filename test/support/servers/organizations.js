import { costCategoriesAnswer } from './cost-categories.js';
import { awsError, costExplorerAnswer } from './cost-explorer.js';
import { serve } from './serve.js';

const ROOT = 'r-top1';
const TAG_TEXT = /^[\p{L}\p{Z}\p{N}_.:/=+\-@]*$/u;

export const operationOf = ({ headers }) => headers['x-amz-target']?.split('.')[1];

/**
 * AWS Organizations over `data.accounts`, each `{ id, name?, unit?, tags?, State?, Status? }`, where
 * `unit` is a path of names such as `['SDLC', 'Dev']`. `data` may also hold `emptyUnits` (paths),
 * `pageSize`, and `emptyPages` (an empty page comes before each real one).
 */
export function organizationsAnswer(data) {
  const unitId = (path) =>
    path.length ? `ou-top1-${Buffer.from(JSON.stringify(path)).toString('hex')}` : ROOT;
  const units = () =>
    new Map(
      [[], ...data.accounts.map(({ unit = [] }) => unit), ...(data.emptyUnits ?? [])]
        .flatMap((path) => [path, ...path.map((_, depth) => path.slice(0, depth))])
        .map((path) => [unitId(path), path]),
    );
  const shown = ({
    id,
    name = `account-${id}`,
    Status,
    State = Status ? undefined : 'ACTIVE',
  }) => ({
    Id: id,
    Name: name,
    State,
    Status,
  });
  const withAccount = (id, answer) => {
    const account = data.accounts.find((own) => own.id === id);
    return account ? answer(account) : awsError('TargetNotFoundException', 'No such resource');
  };
  const withParent = (id, answer) =>
    units().has(id) ? answer() : awsError('ParentNotFoundException', 'No such parent');

  function page(name, items, { NextToken, MaxResults = 20, ...query }) {
    if (MaxResults < 1 || MaxResults > 20)
      return awsError('InvalidInputException', 'MaxResults must be 1 to 20');
    const scope = name + JSON.stringify(query);
    const [issuedFor, offset, empty] = NextToken
      ? JSON.parse(NextToken)
      : [scope, 0, data.emptyPages];
    if (issuedFor !== scope) return awsError('InvalidInputException', 'Invalid pagination token');
    const end = empty ? offset : offset + Math.min(data.pageSize ?? 20, MaxResults);
    const more = empty || end < items.length;
    const next = JSON.stringify([scope, end, data.emptyPages && !empty]);
    return { body: { [name]: items.slice(offset, end), ...(more && { NextToken: next }) } };
  }

  const operations = {
    ListRoots: (query) => page('Roots', [{ Id: ROOT, Name: 'Root' }], query),
    ListAccounts: (query) => page('Accounts', data.accounts.map(shown), query),
    ListAccountsForParent: (query) =>
      withParent(query.ParentId, () => {
        const own = data.accounts.filter(({ unit = [] }) => unitId(unit) === query.ParentId);
        return page('Accounts', own.map(shown), query);
      }),
    ListOrganizationalUnitsForParent: (query) =>
      withParent(query.ParentId, () => {
        const children = [...units()]
          .filter(([, path]) => path.length > 0 && unitId(path.slice(0, -1)) === query.ParentId)
          .map(([Id, path]) => ({ Id, Name: path.at(-1) }));
        return page('OrganizationalUnits', children, query);
      }),
    ListTagsForResource: (query) =>
      withAccount(query.ResourceId, ({ tags = {} }) => {
        const pairs = Object.entries(tags).map(([Key, Value]) => ({ Key, Value }));
        return page('Tags', pairs, query);
      }),
    TagResource: ({ ResourceId, Tags }) =>
      withAccount(ResourceId, (account) => {
        const isValid = ({ Key, Value }) =>
          Key && Key.length <= 128 && Value.length <= 256 && TAG_TEXT.test(Key + Value);
        if (!Tags.every(isValid)) return awsError('InvalidInputException', 'Invalid tag');
        const added = Object.fromEntries(Tags.map(({ Key, Value }) => [Key, Value]));
        const tags = { ...account.tags, ...added };
        if (Object.keys(tags).length > 50)
          return awsError('ConstraintViolationException', 'Too many tags');
        account.tags = tags;
        return { body: {} };
      }),
  };

  return (request) => {
    if (!/^AWS4-HMAC-SHA256 Credential=\S+\/organizations\//.test(request.headers.authorization))
      return awsError('MissingAuthenticationTokenException', 'Missing Authentication Token');
    const answer = operations[operationOf(request)];
    return answer?.(JSON.parse(request.body)) ?? awsError('UnknownOperationException', 'Unknown');
  };
}

/** One payer's Organizations, Cost Categories and Cost Explorer, all over the same `data`. */
export async function organization(data, options) {
  const directory = organizationsAnswer(data);
  const [categories, costs] = [costCategoriesAnswer(data), costExplorerAnswer(data)];
  const server = await serve((request) => {
    if (request.headers['x-amz-target']?.startsWith('AWSOrganizationsV20161128.'))
      return directory(request);
    return operationOf(request)?.includes('CostCategory') ? categories(request) : costs(request);
  }, options);
  return Object.assign(server, {
    data,
    env: { AWS_ENDPOINT_URL: server.url },
    operations: () => server.requests.map(operationOf),
    /** Every request that is not plainly a read. */
    writes: () => server.operations().filter((name) => !/^(List|Describe|Get)/.test(name)),
  });
}
