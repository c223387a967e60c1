import type { RosterSource, Surroundings } from '../../provider.js';
import type { AwsPayer } from '../config.js';
import { payerName, signInScope } from '../sign-in.js';

/** Where costpuller keeps an account's team. */
const USUAL_TEAM_TAG = 'costpuller_category';

/** The tag that `-taggedaccounts` reads and `-awswritetags` writes. */
export function teamTagOf({ teams }: AwsPayer): string {
  return teams?.tag ?? USUAL_TEAM_TAG;
}

export function organizationRosters(
  payers: readonly AwsPayer[],
  { taggedAccounts }: Pick<Surroundings, 'taggedAccounts'>,
): RosterSource[] {
  return payers
    .filter(({ teams }) => taggedAccounts || teams)
    .map((payer) => {
      const depth = taggedAccounts ? undefined : payer.teams?.ou_depth;
      const basis = depth === undefined ? { tag: teamTagOf(payer) } : { depth };
      return {
        scope: `organization ${signInScope(payer)} ${JSON.stringify(basis)}`,
        async read(context) {
          const { readTeams } = await import('./teams.js');
          return readTeams(payerName(payer, payers), payer, basis, context);
        },
      };
    });
}
