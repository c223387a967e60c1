import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { cloudRun } from '../support/cloud-run.js';
import { azure } from '../support/servers/azure.js';
import { workspace } from '../support/workspace.js';

const SECRET = 'fake-client-secret';
const RECORDS = [{ month: '2024-08', account: 'a'.repeat(32), service: 'Storage', amount: '12' }];

/** Sign-in insists on https, and Node reads extra certificates only when it starts. */
async function signInWith(secret) {
  const keys = workspace();
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', request.split(' '), { cwd: keys.dir, stdio: 'ignore' });
  const tls = { key: keys.read('key.pem'), cert: keys.read('cert.pem') };
  const { server, space } = await cloudRun(
    azure({ records: RECORDS, tokens: ['fake-token-2'] }, { tls }),
    { access_token: undefined },
  );

  const scopes = [];
  const authority = `${server.url}/fake-tenant`;
  server.intercept = ({ url, body }) => {
    if (url.pathname === '/fake-tenant/v2.0/.well-known/openid-configuration') {
      return {
        body: {
          token_endpoint: `${authority}/oauth2/v2.0/token`,
          authorization_endpoint: `${authority}/oauth2/v2.0/authorize`,
          issuer: `${authority}/v2.0`,
          jwks_uri: `${authority}/discovery/v2.0/keys`,
        },
      };
    }
    if (url.pathname !== '/fake-tenant/oauth2/v2.0/token') return undefined;
    const form = new URLSearchParams(body);
    if (form.get('client_secret') !== SECRET) {
      const error_description = `AADSTS7000215: Invalid client secret ${form.get('client_secret')}`;
      return { status: 401, body: { error: 'invalid_client', error_description } };
    }
    scopes.push(form.get('scope'));
    return {
      body: { token_type: 'Bearer', expires_in: 3600, access_token: `fake-token-${scopes.length}` },
    };
  };
  const env = {
    NODE_EXTRA_CA_CERTS: keys.path('cert.pem'),
    AZURE_AUTHORITY_HOST: server.url,
    AZURE_TENANT_ID: 'fake-tenant',
    AZURE_CLIENT_ID: 'fake-client',
    AZURE_CLIENT_SECRET: secret,
  };
  return { server, scopes, ...(await space.spawn('-month 2024-08 --history 0 -debug', { env })) };
}

test('a service principal gets a token for the endpoint, and another when it expires', async () => {
  const { server, scopes, code, stderr } = await signInWith(SECRET);
  expect(stderr).toContain('azure ties to its own total of 12.00 USD');
  expect(code).toBe(0);
  expect(scopes).toEqual(Array(2).fill(expect.stringContaining(`${server.url}/.default`)));
  expect(stderr).not.toMatch(/fake-(token|client-secret)/);
});

test('a wrong secret names the remedy and is not shown', async () => {
  const { code, stderr } = await signInWith('a-wrong-secret');
  expect(code).toBe(1);
  expect(stderr).toMatch(/cannot sign in to Azure \(.*AADSTS7000215.*AZURE_CLIENT_SECRET/);
  expect(stderr).not.toContain('a-wrong-secret');
});
