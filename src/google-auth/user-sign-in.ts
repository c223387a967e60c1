import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { type Credentials, OAuth2Client } from 'google-auth-library';
import { unique } from '../model/collections.js';
import { messageOf, RunError } from '../model/errors.js';
import { explainFileError } from '../disk/file-errors.js';
import { listed } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import type { OauthSettings } from './config.js';
import { askConsent } from './consent.js';
import { findCredentials, type OauthApp, unusableCredentials } from './credentials.js';
import { SHEETS_SCOPE, type SignIn, type SignInRequest } from './request.js';
import { readToken, saveToken, tokenCacheFile } from './token-cache.js';
import { governed, SignInRefused, tokenRequest } from './token-requests.js';

const WHY_TOKENS_DIE =
  'While an OAuth app is in Testing, Google ends its sign-ins after 7 days: publish the app or make it Internal. ' +
  'A sign-in also ends when it is revoked, or unused for 6 months.';

/** Uses the cached sign-in where it still serves, and otherwise asks for consent. */
export async function signInAsUser(
  app: OauthApp,
  request: SignInRequest,
  context: RunContext,
): Promise<SignIn> {
  const { oauth, label, consent = 'if needed' } = request;
  const cacheFile = tokenCacheFile(oauth);
  const client = clientOf(app, context);
  const cached = await readToken(cacheFile, context);
  try {
    const obstacle = cached ? await resume(client, cached, request, context) : NOT_SIGNED_IN;
    if (obstacle !== undefined || consent === 'always') {
      requireSomeoneToAsk(obstacle, consent);
      if (obstacle && cached) context.info(`${label}: ${obstacle}`);
      // Asking only for what is missing would sign the other Google service out.
      const scopes = unique([...(cached ? scopesOf(client.credentials) : []), ...request.scopes]);
      client.setCredentials(
        await askConsent({ app, client, scopes, port: oauth?.port, label }, context),
      );
    }
  } catch (error) {
    if (!(error instanceof SignInRefused)) throw error;
    throw unusableCredentials(app.path, `Google refused the sign-in (${error.message})`);
  }
  if (client.credentials !== cached) await saveToken(cacheFile, client.credentials, context);
  return { client, identity: `the user whose consent is saved in ${cacheFile}` };
}

const NOT_SIGNED_IN = 'you are not signed in to Google.';

/** Gives `client` the cached sign-in. If that will not do, says why. */
async function resume(
  client: OAuth2Client,
  cached: Credentials,
  { scopes, label, renew }: SignInRequest,
  context: RunContext,
): Promise<string | undefined> {
  client.setCredentials(cached);
  const missing = () => scopes.filter((scope) => !scopesOf(client.credentials).includes(scope));
  const expired =
    (cached.expiry_date ?? Infinity) < Date.now() + client.eagerRefreshThresholdMillis;
  if (renew || expired || !cached.access_token || missing().length > 0) {
    if (!cached.refresh_token) return 'the saved Google sign-in cannot be renewed.';
    try {
      await tokenRequest(label, context, () => client.refreshAccessToken());
    } catch (error) {
      if (!(error instanceof SignInRefused)) throw error;
      if (error.reason === 'unauthorized_client')
        return 'the saved Google sign-in belongs to another OAuth client.';
      if (error.reason !== 'invalid_grant') throw error;
      return `the saved Google sign-in has expired or was revoked (invalid_grant). ${WHY_TOKENS_DIE}`;
    }
    client.credentials.scope ??= cached.scope;
  }
  return missing().length > 0
    ? `the saved Google sign-in does not cover ${listed(missing())}.`
    : undefined;
}

/** costpuller stores no scope, and asks for Sheets alone. */
function scopesOf({ scope = SHEETS_SCOPE }: Credentials): string[] {
  return scope.split(' ');
}

function requireSomeoneToAsk(obstacle: string | undefined, consent: SignInRequest['consent']) {
  if (consent !== 'never' && !process.env.CI) return;
  const remedy = process.env.CI
    ? 'CI is set, so nobody is asked for consent. Run spendsheet auth where there is a browser, or point GOOGLE_APPLICATION_CREDENTIALS at a service account key.'
    : 'Run spendsheet auth.';
  throw new RunError(obstacle ? `${obstacle} ${remedy}` : remedy);
}

/** Revokes and deletes the cached sign-in. Gives its file, or undefined if there was none. */
export async function signOut(
  oauth: OauthSettings | undefined,
  context: RunContext,
): Promise<string | undefined> {
  const cacheFile = tokenCacheFile(oauth);
  const cached = await readToken(cacheFile, context);
  // A file that cannot be read as a sign-in may still hold a token.
  if (!existsSync(cacheFile)) return undefined;
  await revoke(cached, context).catch((error: unknown) => {
    context.signal.throwIfAborted();
    if (error instanceof SignInRefused && error.reason === 'invalid_token') return;
    context.debug(messageOf(error));
    context.info(
      'warning: the sign-in could not be revoked at Google. Remove the app at https://myaccount.google.com/connections.',
    );
  });
  await rm(cacheFile).catch((error: unknown) => {
    throw new RunError(`cannot delete ${cacheFile}: ${explainFileError(error)}`);
  });
  return cacheFile;
}

async function revoke(cached: Credentials | undefined, context: RunContext): Promise<void> {
  if (!cached) throw new RunError('no token could be read');
  const app = await findCredentials(undefined, context);
  if (!app || app.kind === 'key') throw new RunError('the OAuth client file was not found');
  const token = cached.refresh_token ?? cached.access_token ?? '';
  await tokenRequest('auth', context, () =>
    clientOf(app, context).transporter.request({
      method: 'POST',
      url: new URL('revoke', app.token_uri),
      data: new URLSearchParams({ token }),
    }),
  );
}

function clientOf(app: OauthApp, context: RunContext): OAuth2Client {
  const client = new OAuth2Client({
    clientId: app.client_id,
    clientSecret: app.client_secret,
    endpoints: { oauth2AuthBaseUrl: app.auth_uri, oauth2TokenUrl: app.token_uri },
  });
  return governed(client, undefined, context);
}
