import {
  ListAccountsCommand,
  ListAccountsForParentCommand,
  ListOrganizationalUnitsForParentCommand,
  ListRootsCommand,
  ListTagsForResourceCommand,
  OrganizationsClient,
  TagResourceCommand,
} from '@aws-sdk/client-organizations';
import { z } from 'zod';
import { RunError } from '../../../model/errors.js';
import { allPages } from '../../../network/paging.js';
import type { RunContext } from '../../../runtime/context.js';
import { readReply } from '../../reply.js';
import { callAws } from '../call.js';
import { awsClientConfig } from '../client-config.js';
import { limitReplies } from '../limit-replies.js';
import type { AwsSignIn } from '../sign-in.js';
import type { Organization } from './directory.js';
import { pacer } from './pace.js';

const REMEDIES = {
  AccessDenied: 'Organizations answers only the management account or a delegated administrator.',
  AWSOrganizationsNotInUseException:
    'This account is in no organisation. Sign in to the management account, or list the teams under cloud_providers.',
  ConstraintViolationException: 'An account holds at most 50 tags, and a tag policy may bar one.',
  ParentNotFoundException: 'The organisation changed while it was being read. Run again.',
};

const PAGE = { MaxResults: 20 };

const member = z
  .object({
    Id: z.string().regex(/^\d{12}$/),
    Name: z.string().optional(),
    State: z.string().optional(),
    Status: z.string().optional(),
  })
  .transform(({ Id, Name, State, Status }) => ({
    id: Id,
    name: Name,
    // Status, which State replaces, calls a closed account suspended.
    closed: ['SUSPENDED', 'CLOSED'].includes(State ?? Status ?? ''),
  }));
const members = z.object({ Accounts: z.array(member) }).transform((page) => page.Accounts);
const roots = z
  .object({ Roots: z.array(z.object({ Id: z.string() })) })
  .transform((page) => page.Roots);
const units = z
  .object({ OrganizationalUnits: z.array(z.object({ Id: z.string(), Name: z.string() })) })
  .transform((page) => page.OrganizationalUnits.map(({ Id, Name }) => ({ id: Id, name: Name })));
const tags = z
  .object({ Tags: z.array(z.object({ Key: z.string(), Value: z.string() })) })
  .transform((page) => page.Tags.map(({ Key, Value }) => [Key, Value] as const));

type SendOptions = { abortSignal: AbortSignal };

export async function connect(
  label: string,
  signIn: AwsSignIn,
  context: RunContext,
): Promise<Organization> {
  const client = limitReplies(new OrganizationsClient(await awsClientConfig(signIn, context)));
  const pace = {
    ListAccounts: pacer({ perSecond: 8, burst: 12 }, context),
    ListAccountsForParent: pacer({ perSecond: 5, burst: 8 }, context),
    ListOrganizationalUnitsForParent: pacer({ perSecond: 5, burst: 8 }, context),
    ListRoots: pacer({ perSecond: 1, burst: 2 }, context),
    ListTagsForResource: pacer({ perSecond: 10, burst: 15 }, context),
    TagResource: pacer({ perSecond: 4, burst: 6 }, context),
  };
  type Operation = keyof typeof pace;

  async function call<Reply>(operation: Operation, send: (options: SendOptions) => Promise<Reply>) {
    await pace[operation]();
    context.debug(`${label}: ${operation}`);
    const action = `organizations:${operation}`;
    return callAws(context, { label, action, signIn, remedies: REMEDIES }, send);
  }

  async function list<Item>(
    operation: Operation,
    schema: z.ZodType<Item[]>,
    send: (
      token: string | undefined,
      options: SendOptions,
    ) => Promise<{ NextToken?: string | undefined }>,
  ): Promise<Item[]> {
    const pages = await allPages(async (token) => {
      const reply = await call(operation, (options) => send(token, options));
      return { content: readReply(schema, reply, 'AWS Organizations'), next: reply.NextToken };
    });
    return pages.flat();
  }

  return {
    label,
    accounts: () =>
      list('ListAccounts', members, (NextToken, options) =>
        client.send(new ListAccountsCommand({ ...PAGE, NextToken }), options),
      ),
    async rootId() {
      const [root] = await list('ListRoots', roots, (NextToken, options) =>
        client.send(new ListRootsCommand({ NextToken }), options),
      );
      if (!root) throw new RunError('AWS Organizations named no root. Try again later.');
      return root.Id;
    },
    accountsIn: (ParentId) =>
      list('ListAccountsForParent', members, (NextToken, options) =>
        client.send(new ListAccountsForParentCommand({ ...PAGE, ParentId, NextToken }), options),
      ),
    unitsIn: (ParentId) =>
      list('ListOrganizationalUnitsForParent', units, (NextToken, options) =>
        client.send(
          new ListOrganizationalUnitsForParentCommand({ ...PAGE, ParentId, NextToken }),
          options,
        ),
      ),
    tagsOf: async (ResourceId) =>
      new Map(
        await list('ListTagsForResource', tags, (NextToken, options) =>
          client.send(new ListTagsForResourceCommand({ ResourceId, NextToken }), options),
        ),
      ),
    async setTag(ResourceId, Key, Value) {
      // Setting a tag twice is the same as setting it once, so a lost reply may be retried.
      const command = new TagResourceCommand({ ResourceId, Tags: [{ Key, Value }] });
      await call('TagResource', (options) => client.send(command, options));
    },
  };
}
