import { z } from 'zod';
import { accountKey, type ListedAccount, providerName } from '../model/account.js';
import type { Fault, KeyPath } from './faults.js';
import { amount, nonNegativeAmount, section, text, trueOrFalse } from './fields.js';

const account = section({
  accountid: text.describe('The account, subscription or project id.'),
  standardvalue: amount.optional().describe('The expected monthly total; 0 leaves it to history.'),
  deviationpercent: nonNegativeAmount
    .optional()
    .describe('How far the total may be from standardvalue.'),
  description: z
    .string()
    .optional()
    .describe('Shown as the account name when the provider gives none.'),
  category: z.string().optional().describe('Accepted for costpuller; the team is the key above.'),
  mute: trueOrFalse.optional().describe('Never flag this account as unusual.'),
});

export const cloudProvidersSchema = z
  .record(text, z.record(text, z.array(account)))
  .describe('Cloud, then team, then its accounts. Without it, every account gets a row.');

export function listedAccounts(clouds: z.output<typeof cloudProvidersSchema>): ListedAccount[] {
  return Object.entries(clouds).flatMap(([cloud, teams]) =>
    Object.entries(teams).flatMap(([team, accounts]) =>
      accounts.map((entry) => ({
        provider: providerName(cloud),
        accountId: entry.accountid,
        team,
        description: entry.description,
        standardValue: entry.standardvalue,
        deviationPercent: entry.deviationpercent,
        mute: entry.mute,
      })),
    ),
  );
}

/** Looks at the unchecked value, so that these are reported together with any other fault. */
export function repeatedAccounts(document: unknown, lineOf: (path: KeyPath) => number): Fault[] {
  const firstPlaces = new Map<string, KeyPath>();
  const faults: Fault[] = [];
  for (const [cloud, teams] of entriesOf(valueAt(document, 'cloud_providers'))) {
    for (const [team, accounts] of entriesOf(teams)) {
      for (const [index, entry] of entriesOf(accounts)) {
        const accountId = valueAt(entry, 'accountid');
        if (typeof accountId !== 'string') continue;
        const path = ['cloud_providers', cloud, team, Number(index), 'accountid'];
        const key = accountKey({ provider: providerName(cloud), accountId });
        const first = firstPlaces.get(key);
        if (first) {
          const place = `line ${String(lineOf(first))}, under ${String(first[2])}`;
          faults.push({
            path,
            message: `lists ${accountId} twice: it is already on ${place}. Keep one of the two.`,
          });
        } else firstPlaces.set(key, path);
      }
    }
  }
  return faults;
}

function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === 'object' && value !== null ? Object.entries(value) : [];
}

function valueAt(value: unknown, key: string): unknown {
  return entriesOf(value).find(([name]) => name === key)?.[1];
}
