import { existsSync } from 'node:fs';
import { signIn } from '../google-auth/index.js';
import { BIGQUERY_SCOPE, SHEETS_SCOPE } from '../google-auth/request.js';
import { signOut } from '../google-auth/user-sign-in.js';
import { EXIT, type ExitCode } from '../model/errors.js';
import { listed } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import type { Sections } from './configuration.js';
import { DEFAULT_ACCOUNTS_FILE, loadSetup } from './setup.js';

export interface AuthOptions {
  readonly action: 'login' | 'status' | 'logout';
  readonly accounts?: string | undefined;
  /** Asks for consent although the cached sign-in still serves. */
  readonly force?: boolean | undefined;
}

export async function manageSignIn(
  { action, accounts, force }: AuthOptions,
  context: RunContext,
): Promise<ExitCode> {
  const sections: Sections =
    accounts || existsSync(DEFAULT_ACCOUNTS_FILE)
      ? (await loadSetup({ accounts, offline: true }, context)).sections
      : {};
  const { oauth } = sections;

  if (action === 'logout') {
    const deleted = await signOut(oauth, context);
    await context.print(
      deleted ? `Signed out, and deleted ${deleted}.\n` : 'No Google sign-in is saved.\n',
    );
    return EXIT.done;
  }
  const services = servicesOf(sections);
  const whenToAsk = force ? 'always' : 'if needed';
  const { identity } = await signIn(
    {
      scopes: [...services.values()],
      oauth,
      label: 'auth',
      consent: action === 'status' ? 'never' : whenToAsk,
      renew: true,
    },
    context,
  );
  await context.print(`Signed in to ${listed([...services.keys()])} as ${identity}.\n`);
  return EXIT.done;
}

/** One consent covers all that the configuration uses. */
function servicesOf(sections: Sections): Map<string, string> {
  const services = new Map<string, string>();
  const needsBigQuery = sections.gcp?.some((gcp) => !gcp.credentials && !gcp.access_token);
  if (sections.gsheet ?? !needsBigQuery) services.set('Google Sheets', SHEETS_SCOPE);
  if (needsBigQuery) services.set('BigQuery', BIGQUERY_SCOPE);
  return services;
}
