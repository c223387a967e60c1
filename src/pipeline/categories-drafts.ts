import { accountKey, bareId, type ListedAccount, NO_ACCOUNT } from '../model/account.js';
import { unique } from '../model/collections.js';
import { UsageError } from '../model/errors.js';
import { listed } from '../model/wording.js';
import type { AwsPayer } from '../providers/aws/config.js';
import { readChart } from '../providers/aws/cost-categories/chart.js';
import { withinLimits } from '../providers/aws/cost-categories/limits.js';
import {
  type DraftRule,
  hiddenCodes,
  rulesByAccount,
  rulesByCode,
} from '../providers/aws/cost-categories/rules.js';
import {
  openOrganization,
  placedMembers,
  taggedMembers,
  unitAt,
} from '../providers/aws/organization/directory.js';
import { organizationRosters } from '../providers/aws/organization/rosters.js';
import type { RunContext } from '../runtime/context.js';
import { DEFAULT_ACCOUNTS_FILE, type Setup } from './setup.js';
import { policyWithTeams } from './teams.js';

/** What decides the value that spend gets. */
export type Basis =
  | { readonly by: 'ou'; readonly depth: number }
  | { readonly by: 'codes'; readonly chart: string; readonly tags: readonly string[] }
  | { readonly by: 'teams'; readonly taggedAccounts: boolean };

export interface Estate {
  readonly setup: Setup | undefined;
  /** Throws if there are several and the user has not chosen, so ask only when AWS is needed. */
  payer(): { readonly label: string; readonly signIn: AwsPayer };
}

interface Draft {
  readonly drafts: readonly DraftRule[];
  readonly warnings: readonly string[];
}

export async function draftRules(
  basis: Basis,
  estate: Estate,
  context: RunContext,
): Promise<Draft> {
  if (basis.by === 'teams') return byTeam(basis.taggedAccounts, estate, context);
  const { label, signIn } = estate.payer();
  const organization = await openOrganization(label, signIn, context);
  if (basis.by === 'ou') {
    const accounts = (await placedMembers(organization, context)).map((member) => {
      const { name, place } = unitAt(basis.depth, member);
      return { id: member.id, value: name, origin: `the unit ${place}` };
    });
    return { drafts: rulesByAccount(accounts), warnings: [] };
  }
  const [chart, keys] = [await readChart(basis.chart, context), unique(basis.tags)];
  // A chart that is too long by itself needs no wait for the organisation.
  withinLimits(rulesByCode(chart, keys, []), { merge: true });
  const accounts = await taggedMembers(organization, context);
  return { drafts: rulesByCode(chart, keys, accounts), warnings: hiddenCodes(chart) };
}

/** The teams that the sheet shows: those listed, and those that `aws.teams` finds. */
async function byTeam(taggedAccounts: boolean, estate: Estate, context: RunContext) {
  const { setup } = estate;
  const file = setup?.file ?? DEFAULT_ACCOUNTS_FILE;
  if (!setup)
    throw new UsageError(`cannot find ${file}, which has the teams. Name it with -accounts.`);
  const asksAws = organizationRosters(setup.sections.aws ?? [], { taggedAccounts }).length > 0;
  const rosters = asksAws ? organizationRosters([estate.payer().signIn], { taggedAccounts }) : [];
  const { policy, findings } = await policyWithTeams(
    { ...setup, rosters, historyDir: undefined },
    {},
    context,
  );

  const owners = new Map<string, ListedAccount>();
  for (const account of policy.listed ?? []) {
    const isOwn = account.provider === 'Amazon' && bareId(account) !== NO_ACCOUNT;
    if (isOwn && !owners.has(accountKey(account))) owners.set(accountKey(account), account);
  }
  if (owners.size === 0) {
    throw new UsageError(
      `${file} gives no AWS account a team. List them under cloud_providers.Amazon, or set aws.teams.`,
    );
  }
  const accounts = [...owners.values()].map((account) => ({
    id: bareId(account).padStart(12, '0'),
    written: account.accountId,
    value: account.team,
    origin: `the team "${account.team}"`,
  }));
  const unfit = accounts.filter(({ id }) => !/^\d{12}$/.test(id)).map(({ written }) => written);
  if (unfit.length > 0) {
    throw new UsageError(
      `${file} lists ${listed(unfit, 10)} under Amazon, where an account id is 12 digits. Correct or move each.`,
    );
  }
  return { drafts: rulesByAccount(accounts), warnings: findings.map(({ message }) => message) };
}
