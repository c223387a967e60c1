import {
  type CostCategorySplitChargeRule,
  CostExplorerClient,
  CreateCostCategoryDefinitionCommand,
  DescribeCostCategoryDefinitionCommand,
  ListCostCategoryDefinitionsCommand,
  UpdateCostCategoryDefinitionCommand,
} from '@aws-sdk/client-cost-explorer';
import { z } from 'zod';
import { firstDay, type Month, parseMonth } from '../../../model/month.js';
import { allPages } from '../../../network/paging.js';
import type { RunContext } from '../../../runtime/context.js';
import { readReply } from '../../reply.js';
import { callAws } from '../call.js';
import { awsClientConfig } from '../client-config.js';
import { limitReplies } from '../limit-replies.js';
import type { AwsSignIn } from '../sign-in.js';
import type { Definition } from './difference.js';
import { RULE_VERSION } from './rules.js';

export interface StoredCategory extends Definition {
  readonly arn: string;
  /** When this version took effect. */
  readonly from: Month;
  readonly splitRules: CostCategorySplitChargeRule[] | undefined;
}

export interface CostCategories {
  /** ARNs by name. */
  list(): Promise<Map<string, string>>;
  /** The version in effect in `month`, by default the newest. */
  describe(arn: string, month?: Month): Promise<StoredCategory>;
  /** Gives false, and sends no more, if a try went unanswered and the name now exists. */
  create(name: string, definition: Definition, from: Month): Promise<boolean>;
  update(current: StoredCategory, definition: Definition, from: Month): Promise<void>;
}

const REMEDIES = {
  AccessDenied: 'Cost Categories belong to the management account, or to a lone account.',
  ServiceQuotaExceededException: 'Remove a category that is not used, or use fewer rules.',
  ValidationException:
    'If the category has split charge rules, check that the values they name are still there.',
};

const SERVICE = 'AWS Cost Categories';
const listReply = z.object({
  CostCategoryReferences: z.array(z.object({ Name: z.string(), CostCategoryArn: z.string() })),
});
const describeReply = z.object({
  CostCategory: z.object({
    Rules: z.array(z.object({})),
    EffectiveStart: z.string().transform((text, check) => {
      const month = parseMonth(text.slice(0, 7));
      if (!month) check.addIssue('is not a date');
      return month ?? z.NEVER;
    }),
  }),
});

export async function openCostCategories(
  label: string,
  signIn: AwsSignIn,
  context: RunContext,
): Promise<CostCategories> {
  const client = limitReplies(new CostExplorerClient(await awsClientConfig(signIn, context)));
  const call = <Reply>(
    operation: string,
    send: (options: { abortSignal: AbortSignal }) => Promise<Reply>,
  ) => {
    context.debug(`${label}: ${operation}`);
    return callAws(context, { label, action: `ce:${operation}`, signIn, remedies: REMEDIES }, send);
  };

  async function list() {
    const pages = await allPages(async (NextToken) => {
      const command = new ListCostCategoryDefinitionsCommand({ MaxResults: 100, NextToken });
      const reply = await call('ListCostCategoryDefinitions', (own) => client.send(command, own));
      const content = readReply(listReply, reply, SERVICE).CostCategoryReferences;
      return { content, next: reply.NextToken };
    });
    return new Map(pages.flat().map(({ Name, CostCategoryArn }) => [Name, CostCategoryArn]));
  }

  return {
    list,
    async describe(arn, month) {
      const command = new DescribeCostCategoryDefinitionCommand({
        CostCategoryArn: arn,
        EffectiveOn: month && startOfMonth(month),
      });
      const reply = await call('DescribeCostCategoryDefinition', (own) =>
        client.send(command, own),
      );
      const from = readReply(describeReply, reply, SERVICE).CostCategory.EffectiveStart;
      const { Rules = [], DefaultValue, SplitChargeRules } = reply.CostCategory ?? {};
      const splitRules = SplitChargeRules?.length ? SplitChargeRules : undefined;
      return { arn, from, rules: Rules, defaultValue: DefaultValue, splitRules };
    },
    create(Name, definition, from) {
      const command = new CreateCostCategoryDefinitionCommand({ Name, ...body(definition, from) });
      let tries = 0;
      return call('CreateCostCategoryDefinition', async (options) => {
        // A request whose reply was lost may have been carried out.
        if (tries++ > 0 && (await list()).has(Name)) return false;
        await client.send(command, options);
        return true;
      });
    },
    async update({ arn, splitRules }, definition, from) {
      // An update replaces the whole definition, so it must carry what is to stay; it may be repeated.
      const command = new UpdateCostCategoryDefinitionCommand({
        CostCategoryArn: arn,
        SplitChargeRules: splitRules,
        ...body(definition, from),
      });
      await call('UpdateCostCategoryDefinition', (options) => client.send(command, options));
    },
  };
}

function body({ rules, defaultValue }: Definition, from: Month) {
  return {
    RuleVersion: RULE_VERSION as typeof RULE_VERSION,
    Rules: [...rules],
    DefaultValue: defaultValue,
    EffectiveStart: startOfMonth(from),
  };
}

/** AWS refuses milliseconds. */
function startOfMonth(month: Month): string {
  return `${firstDay(month)}T00:00:00Z`;
}
