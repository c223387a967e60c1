import { accountKey, bareId, describeAccount, NO_ACCOUNT } from '../model/account.js';
import { unique } from '../model/collections.js';
import { EXIT, type ExitCode, RunError, UsageError } from '../model/errors.js';
import { count, listed, oneLine } from '../model/wording.js';
import { AwsError } from '../providers/aws/call.js';
import {
  type Member,
  openOrganization,
  type Organization,
  type TaggedMember,
  taggedMembers,
} from '../providers/aws/organization/directory.js';
import { teamTagOf } from '../providers/aws/organization/rosters.js';
import { payerName } from '../providers/aws/sign-in.js';
import type { RunContext } from '../runtime/context.js';
import { DEFAULT_ACCOUNTS_FILE, loadSetup } from './setup.js';

const TAG_VALUE = /^[\p{L}\p{Z}\p{N}_.:/=+\-@]{1,256}$/u;
/** Refusals that concern one account, and say nothing of the next. */
const OWN_FAULTS = ['ConstraintViolationException', 'TargetNotFoundException'];

interface Target {
  readonly organization: Organization;
  readonly member: TaggedMember;
  readonly key: string;
  readonly team: string;
}

/** `-awswritetags`: gives each listed AWS account a tag with its team, where it lacks that. */
export async function writeTeamTags(
  { accounts, preview }: { readonly accounts: string | undefined; readonly preview: boolean },
  context: RunContext,
): Promise<ExitCode> {
  const { payers, wanted } = await loadTeams(accounts, context);
  const targets = new Map<string, Target>();
  for (const payer of payers) {
    const organization = await openOrganization(payerName(payer, payers), payer, context);
    const isListed = (member: Member) => wanted.has(keyOf(member));
    for (const member of await taggedMembers(organization, context, isListed)) {
      const team = wanted.get(keyOf(member))?.team;
      if (team) targets.set(keyOf(member), { organization, member, key: teamTagOf(payer), team });
    }
  }

  const stale = [...targets.values()].filter((own) => own.member.tags.get(own.key) !== own.team);
  const changes = stale.filter(({ member }) => !member.closed);
  const faults = [...wanted]
    .filter(([key]) => !targets.has(key))
    .map(([, own]) => `${describeAccount(own)} is not in the organisation. Check its id.`);
  let written = 0;
  for (const change of changes) {
    const { organization, member, key, team } = change;
    try {
      if (!preview) await organization.setTag(member.id, key, team);
    } catch (error) {
      if (!(error instanceof AwsError)) throw error;
      const fault = `${nameOf(member)}: ${error.message}`;
      if (!OWN_FAULTS.includes(error.reason)) {
        throw new RunError(
          `${fault}\nTagged ${String(written)} of ${count(changes.length, 'account')}; another run does the rest.`,
        );
      }
      faults.push(fault);
      continue;
    }
    written++;
    await context.print(`${oneLine(describeChange(change))}\n`);
  }

  for (const { member } of stale.filter((own) => own.member.closed))
    context.info(oneLine(`${nameOf(member)} is closed, so its tags are left as they are.`));
  for (const fault of faults) context.info(oneLine(`Not tagged: ${fault}`));
  const tally = `${count(written, 'account')}; ${String(targets.size - stale.length)} had the right tag already.`;
  context.info(preview ? `Would tag ${tally} Nothing was written to AWS.` : `Tagged ${tally}`);
  return faults.length > 0 ? EXIT.attention : EXIT.done;
}

/** Refuses what AWS would refuse half way through. */
async function loadTeams(accounts: string | undefined, context: RunContext) {
  const { sections, policy } = await loadSetup({ accounts, offline: true }, context);
  const file = accounts ?? DEFAULT_ACCOUNTS_FILE;
  if (!sections.aws) {
    throw new UsageError(
      `-awswritetags writes to AWS Organizations. Add an aws section under configuration in ${file}.`,
    );
  }
  const own = (policy.listed ?? []).filter(
    (account) => account.provider === 'Amazon' && bareId(account) !== NO_ACCOUNT,
  );
  if (own.length === 0) {
    throw new UsageError(
      `${file} lists no AWS account, so there is no team to write. Add them under cloud_providers.Amazon.`,
    );
  }
  const unfit = unique(own.map(({ team }) => team)).filter((team) => !TAG_VALUE.test(team));
  if (unfit.length > 0) {
    throw new UsageError(
      `${file}: AWS does not take ${listed(unfit.map((team) => JSON.stringify(team)))} as a tag value. ` +
        'Name each team with up to 256 letters, digits, spaces and _.:/=+-@. Nothing was written to AWS.',
    );
  }
  return {
    payers: sections.aws,
    wanted: new Map(own.map((account) => [accountKey(account), account])),
  };
}

function keyOf({ id }: Member): string {
  return accountKey({ provider: 'Amazon', accountId: id });
}

function nameOf({ id, name }: Member): string {
  return describeAccount({ provider: 'Amazon', accountId: id, accountName: name });
}

function describeChange({ member, key, team }: Target): string {
  const old = member.tags.get(key);
  return `${nameOf(member)}: ${key} = ${team}${old ? ` (was ${old})` : ''}`;
}
