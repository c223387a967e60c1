import { describeAccount, type ListedAccount, UNASSIGNED_TEAM } from '../../../model/account.js';
import { groupBy, unique } from '../../../model/collections.js';
import type { Finding } from '../../../model/finding.js';
import type { Roster } from '../../../model/policy.js';
import { listed } from '../../../model/wording.js';
import type { RunContext } from '../../../runtime/context.js';
import { AwsError } from '../call.js';
import type { AwsSignIn } from '../sign-in.js';
import {
  type Member,
  openOrganization,
  type PlacedMember,
  placedMembers,
  type TaggedMember,
  taggedMembers,
  unitAt,
} from './directory.js';

const provider = 'Amazon';

export async function readTeams(
  source: string,
  signIn: AwsSignIn,
  basis: { readonly tag: string } | { readonly depth: number },
  context: RunContext,
): Promise<Roster> {
  const organization = await openOrganization(source, signIn, context);
  try {
    const { accounts, findings } =
      'tag' in basis
        ? teamsByTag(await taggedMembers(organization, context), basis.tag)
        : teamsByUnit(await placedMembers(organization, context), basis.depth);
    return { provider, accounts, findings: findings.map((finding) => ({ ...finding, source })) };
  } catch (error) {
    if (!(error instanceof AwsError)) throw error;
    throw new AwsError(error.reason, `${source}: cannot read the teams: ${error.message}`);
  }
}

function teamsByTag(members: readonly TaggedMember[], key: string): Roster {
  const accounts: ListedAccount[] = [];
  const findings: Finding[] = [];
  for (const member of members) {
    const team = member.tags.get(key)?.trim();
    if (team) accounts.push(listing(member, team));
    else if (!member.closed) findings.push(untagged(member, key));
  }
  const spellings = groupBy(unique(accounts.map(({ team }) => team)), (team) => team.toLowerCase());
  for (const teams of spellings.values()) {
    if (teams.length === 1) continue;
    findings.push({
      code: 'team-spellings',
      severity: 'warning',
      message: `The ${key} tags spell one team as ${listed(teams)}, so its spend is split. Retag the accounts with one spelling.`,
    });
  }
  return { accounts, findings };
}

function teamsByUnit(members: readonly PlacedMember[], depth: number): Roster {
  const units = members.map((member) => unitAt(depth, member));
  return {
    accounts: members.map((member) => listing(member, unitAt(depth, member).name)),
    findings: [...groupBy(units, ({ name }) => name)].flatMap(([team, own]): Finding[] => {
      const places = unique(own.map(({ place }) => place));
      const message = `The units ${listed(places)} are all shown as the team ${team}. To keep them apart, rename one.`;
      return places.length > 1 ? [{ code: 'units-merged', severity: 'warning', message }] : [];
    }),
  };
}

function listing({ id, name, closed }: Member, team: string): ListedAccount {
  return { provider, accountId: id, team, description: name, mayBeIdle: true, closed };
}

function untagged({ id, name, tags }: TaggedMember, key: string): Finding {
  const account = { provider, accountId: id };
  const lookalike = [...tags.keys()].find(
    (other) => other !== key && other.toLowerCase() === key.toLowerCase(),
  );
  const hint = lookalike ? ` (it has ${lookalike}, but letter case counts)` : '';
  return {
    code: 'untagged-account',
    severity: 'warning',
    account,
    message: `${describeAccount({ ...account, accountName: name })} has no ${key} tag${hint}, so any spend is shown under ${UNASSIGNED_TEAM}. Tag it, or list it under cloud_providers.`,
  };
}
