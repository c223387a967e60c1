import { createHash, createVerify, generateKeyPairSync, randomUUID } from 'node:crypto';
import { serve } from './serve.js';

export const SHEETS_SCOPE = 'https://www.googleapis.com/auth/spreadsheets';
export const CLIENT = { client_id: 'app.apps.example', client_secret: 'fake-client-secret' };
export const ROBOT = 'robot@example-project.iam.example';

const refuse = (error, error_description, status = 400) => ({
  status,
  body: { error, error_description },
});

let keyPair;
const keys = () =>
  (keyPair ??= generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  }));

/**
 * Google's consent page (`/auth`), token endpoint (`/token`) and revocation (`/revoke`).
 * `accessTokens` and `refreshTokens` map each live token to its scopes; a test may change them.
 * `withheld` lists scopes that the user unticks.
 */
export async function oauthServer(options) {
  const [accessTokens, refreshTokens, codes] = [new Map(), new Map(), new Map()];

  function issue(scope, more = {}) {
    const access_token = `ya29.${randomUUID()}`;
    accessTokens.set(access_token, scope);
    return { body: { access_token, expires_in: 3599, token_type: 'Bearer', scope, ...more } };
  }

  function consentPage(query) {
    const asked = Object.fromEntries(query);
    const redirect = URL.canParse(asked.redirect_uri) && new URL(asked.redirect_uri);
    if (asked.client_id !== CLIENT.client_id) return refuse('invalid_client', 'Not found', 401);
    if (!['127.0.0.1', 'localhost', '[::1]'].includes(redirect.hostname))
      return refuse('redirect_uri_mismatch');
    if (asked.response_type !== 'code' || !asked.scope) return refuse('invalid_request');
    const code = `4/${randomUUID()}`;
    codes.set(code, asked);
    const link = (answer) =>
      `${redirect.href}?${new URLSearchParams({ state: asked.state, ...answer })}`;
    return {
      headers: { 'content-type': 'text/html' },
      body: `<a href="${link({ code })}">Allow</a> <a href="${link({ error: 'access_denied' })}">Cancel</a>`,
    };
  }

  function exchange({ code, code_verifier = '', redirect_uri }) {
    const asked = codes.get(code);
    codes.delete(code);
    if (!asked) return refuse('invalid_grant', 'Malformed auth code.');
    if (redirect_uri !== asked.redirect_uri) return refuse('redirect_uri_mismatch', 'Bad Request');
    const challenge = createHash('sha256').update(code_verifier).digest('base64url');
    if (
      !/^[\w.~-]{43,128}$/.test(code_verifier) ||
      asked.code_challenge_method !== 'S256' ||
      challenge !== asked.code_challenge
    )
      return refuse('invalid_grant', 'Invalid code verifier.');
    const scope = asked.scope
      .split(' ')
      .filter((one) => !server.withheld.includes(one))
      .join(' ');
    if (asked.access_type !== 'offline' || asked.prompt !== 'consent') return issue(scope);
    const refresh_token = `1//${randomUUID()}`;
    refreshTokens.set(refresh_token, scope);
    return issue(scope, { refresh_token });
  }

  function signedAssertion(assertion) {
    const [header, claims, signature] = assertion.split('.');
    const verifier = createVerify('RSA-SHA256').update(`${header}.${claims}`);
    if (!verifier.verify(keys().publicKey, signature, 'base64url'))
      return refuse('invalid_grant', 'Invalid JWT Signature.');
    const { iss, scope } = JSON.parse(Buffer.from(claims, 'base64url'));
    return iss === ROBOT
      ? issue(scope)
      : refuse('invalid_grant', 'Invalid grant: account not found');
  }

  function token(form) {
    if (form.grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer')
      return signedAssertion(form.assertion);
    if (!form.client_secret) return refuse('invalid_request', 'client_secret is missing.');
    if (form.client_id !== CLIENT.client_id || form.client_secret !== CLIENT.client_secret)
      return refuse('invalid_client', 'Unauthorized', 401);
    if (form.grant_type === 'authorization_code') return exchange(form);
    if (form.grant_type !== 'refresh_token') return refuse('unsupported_grant_type');
    return refreshTokens.has(form.refresh_token)
      ? issue(refreshTokens.get(form.refresh_token))
      : refuse('invalid_grant', 'Token has been expired or revoked.');
  }

  const server = await serve(({ method, url, body }) => {
    const form = Object.fromEntries(new URLSearchParams(body));
    const route = `${method} ${url.pathname}`;
    if (route === 'GET /auth') return consentPage(url.searchParams);
    if (route === 'POST /token') return token(form);
    if (route === 'POST /revoke')
      return refreshTokens.delete(form.token) ? { body: {} } : refuse('invalid_token');
    return { status: 404, body: 'Not Found' };
  }, options);

  const token_uri = `${server.url}/token`;
  return Object.assign(server, {
    accessTokens,
    refreshTokens,
    withheld: [],
    /** The `grant_type` of each token request so far. */
    grants: () =>
      server.requests.flatMap(({ body }) => new URLSearchParams(body).get('grant_type') ?? []),
    clientFile: (kind = 'installed', more = {}) =>
      JSON.stringify({
        [kind]: {
          ...CLIENT,
          auth_uri: `${server.url}/auth`,
          token_uri,
          redirect_uris: ['http://localhost'],
          ...more,
        },
      }),
    keyFile: (more = {}) =>
      JSON.stringify({
        type: 'service_account',
        project_id: 'example-project',
        client_email: ROBOT,
        private_key: keys().privateKey,
        token_uri,
        ...more,
      }),
  });
}
