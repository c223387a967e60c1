import { randomBytes } from 'node:crypto';
import { createServer, type Server, type ServerResponse } from 'node:http';
import { CodeChallengeMethod, type Credentials, type OAuth2Client } from 'google-auth-library';
import { RunError } from '../model/errors.js';
import { listed, oneLine } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import type { OauthApp } from './credentials.js';
import { listenForRedirect } from './listener.js';
import { openBrowser } from './open-browser.js';
import { showResult } from './result-page.js';
import { tokenRequest } from './token-requests.js';

interface ConsentRequest {
  readonly app: OauthApp;
  readonly client: OAuth2Client;
  readonly scopes: readonly string[];
  readonly port: number | undefined;
  readonly label: string;
}

interface Redirect {
  readonly query: URLSearchParams;
  readonly response: ServerResponse;
}

/** Sends the user to Google's consent page, and trades the code that comes back for tokens. */
export async function askConsent(
  { app, client, scopes, port, label }: ConsentRequest,
  context: RunContext,
): Promise<Credentials> {
  const state = randomBytes(32).toString('base64url');
  const { codeVerifier, codeChallenge } = await client.generateCodeVerifierAsync();
  const server = createServer();
  try {
    const redirectUri = await listenForRedirect(server, app, port, context);
    const link = client.generateAuthUrl({
      redirect_uri: redirectUri,
      scope: [...scopes],
      state,
      access_type: 'offline',
      prompt: 'consent',
      code_challenge: codeChallenge,
      code_challenge_method: CodeChallengeMethod.S256,
    });
    const redirect = redirectWith(state, server, context);
    context.info(`To let spendsheet use your Google account, open this link:\n\n  ${link}\n`);
    const [{ query, response }] = await Promise.all([redirect, openBrowser(link, context)]);

    try {
      const code = codeFrom(query);
      context.keepSecret(code);
      const { tokens } = await tokenRequest(label, context, () =>
        client.getToken({ code, codeVerifier, redirect_uri: redirectUri }),
      );
      const granted = checked(tokens, scopes);
      await showResult(response, 'signedIn');
      return granted;
    } catch (error) {
      await showResult(response, query.get('error') === 'access_denied' ? 'denied' : 'failed');
      throw error;
    }
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

/** Waits for the one request that carries `state`. Any other is answered, and changes nothing. */
function redirectWith(state: string, server: Server, context: RunContext): Promise<Redirect> {
  return new Promise((resolve, reject) => {
    const stop = () => {
      reject(context.signal.reason as Error);
    };
    const timer = setTimeout(() => {
      const seconds = String(context.timeoutMs / 1000);
      reject(
        new RunError(
          `nobody finished signing in to Google within ${seconds} s (--timeout sets this limit). Run spendsheet auth, or use a service account for unattended runs.`,
        ),
      );
    }, context.timeoutMs).unref();
    if (context.signal.aborted) stop();
    context.signal.addEventListener('abort', stop, { once: true });

    let answered = false;
    server.on('request', ({ method, url = '' }, response) => {
      const query = new URLSearchParams(url.replace(/^[^?]*/, ''));
      if (method !== 'GET' || !(query.has('code') || query.has('error'))) {
        void showResult(response, 'stray');
      } else if (answered) {
        void showResult(response, 'stale');
      } else if (query.get('state') !== state) {
        context.info('Ignored an answer whose state is not that of this sign-in. Still waiting.');
        void showResult(response, 'stale');
      } else {
        answered = true;
        clearTimeout(timer);
        resolve({ query, response });
      }
    });
  });
}

function codeFrom(query: URLSearchParams): string {
  const [code, error] = [query.get('code'), query.get('error')];
  if (code && !error) return code;
  throw new RunError(
    error === 'access_denied'
      ? 'consent was denied at Google. Run again and choose Allow; if Google blocked the app, add yourself to its test users in the Google Cloud console.'
      : `Google ended the sign-in with "${oneLine(error ?? '').slice(0, 80)}". Check the OAuth client in the Google Cloud console, or ask your Workspace administrator to allow it.`,
  );
}

/** On the consent page, the user can untick some of what was asked for. */
function checked(tokens: Credentials, scopes: readonly string[]): Credentials {
  if (!tokens.access_token)
    throw new RunError(
      "Google's reply held no token. Check token_uri in the client file, and any proxy.",
    );
  const scope = tokens.scope ?? scopes.join(' ');
  const withheld = scopes.filter((wanted) => !scope.split(' ').includes(wanted));
  if (withheld.length === 0) return { ...tokens, scope };
  throw new RunError(
    `consent was not given for ${listed(withheld)}. Run again, and tick every box on Google's page.`,
  );
}
