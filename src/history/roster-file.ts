import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../disk/atomic-write.js';
import { RunError } from '../model/errors.js';
import { SEVERITIES } from '../model/finding.js';
import type { Roster } from '../model/policy.js';
import { readIfStored, scopeFolder } from './store.js';
import { NewerFormat } from './stored-month.js';

const FORMAT_VERSION = 1;

const account = z.object({ provider: z.string(), accountId: z.string() });
const versionSchema = z.object({ formatVersion: z.number() });
const rosterSchema = z.object({
  provider: z.string().optional(),
  accounts: z.array(
    account.extend({
      team: z.string(),
      description: z.string().optional(),
      mayBeIdle: z.boolean().optional(),
      closed: z.boolean().optional(),
    }),
  ),
  findings: z.array(
    z.object({
      code: z.string(),
      severity: z.enum(SEVERITIES),
      source: z.string().optional(),
      account: account.optional(),
      message: z.string(),
    }),
  ),
});

/** Keeps the teams that an organisation gave, for `--offline`. */
export async function writeRoster(folder: string, scope: string, roster: Roster): Promise<void> {
  await readStored(pathOf(folder, scope));
  await writeAtomically(
    pathOf(folder, scope),
    JSON.stringify({ formatVersion: FORMAT_VERSION, scope, ...roster }),
  );
}

export async function readRoster(folder: string, scope: string): Promise<Roster> {
  const path = pathOf(folder, scope);
  const { data } = rosterSchema.safeParse(await readStored(path));
  if (data) return data;
  throw new RunError(
    `the organisation's teams are not stored: ${path} is missing or damaged. Run once without --offline.`,
  );
}

function pathOf(folder: string, scope: string): string {
  return join(folder, `${scopeFolder('teams', scope)}.json`);
}

async function readStored(path: string): Promise<unknown> {
  const text = (await readIfStored(path))?.toString() ?? '';
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    return undefined;
  }
  const version = versionSchema.safeParse(stored).data?.formatVersion ?? 0;
  if (version > FORMAT_VERSION)
    throw new RunError(`${path} ${new NewerFormat(version, FORMAT_VERSION).message}`);
  return stored;
}
