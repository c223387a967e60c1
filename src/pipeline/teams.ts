import type { Finding } from '../model/finding.js';
import { accountKey } from '../model/account.js';
import { messageOf } from '../model/errors.js';
import type { Policy, Roster } from '../model/policy.js';
import type { RosterSource } from '../providers/provider.js';
import type { RunContext } from '../runtime/context.js';
import type { Setup } from './setup.js';

interface Mode {
  readonly offline?: boolean | undefined;
  readonly dryRun?: boolean | undefined;
}

/** The policy with the teams that come from outside `cloud_providers`, which overrides them. */
export async function policyWithTeams(
  setup: Setup,
  mode: Mode,
  context: RunContext,
): Promise<{ policy: Policy; findings: Finding[] }> {
  const { policy } = setup;
  const rosters = await Promise.all(
    setup.rosters.map((source) => rosterOf(source, setup.historyDir, mode, context)),
  );
  if (rosters.length === 0) return { policy, findings: [] };

  const own = new Set(policy.listed?.map(accountKey));
  return {
    policy: {
      ...policy,
      listed: [...(policy.listed ?? []), ...rosters.flatMap(({ accounts }) => accounts)],
      unlisted: policy.listed ? policy.unlisted : 'include',
      includedProviders: rosters.flatMap(({ provider }) => provider ?? []),
    },
    findings: rosters
      .flatMap(({ findings }) => findings)
      .filter(({ account }) => !account || !own.has(accountKey(account))),
  };
}

async function rosterOf(
  source: RosterSource,
  historyDir: string | undefined,
  mode: Mode,
  context: RunContext,
): Promise<Roster> {
  if (source.local || !historyDir) return source.read(context);
  const { readRoster, writeRoster } = await import('../history/roster-file.js');
  if (mode.offline) return readRoster(historyDir, source.scope);
  const roster = await source.read(context);
  if (!mode.dryRun) {
    await writeRoster(historyDir, source.scope, roster).catch((error: unknown) => {
      context.info(`The teams were not stored for --offline: ${messageOf(error)}`);
    });
  }
  return roster;
}
