import { createHash } from 'node:crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { spend } from '../support/aws-bill.js';
import { securityTokenService, signerOf, ssoPortal } from '../support/servers/aws-sign-in.js';
import { awsError, costExplorerAnswer } from '../support/servers/cost-explorer.js';
import { serve } from '../support/servers/serve.js';
import { workspace } from '../support/workspace.js';

const ARGS = '-month 2024-08 --history 0 -debug';
const ROLE = 'arn:aws:iam::333333333333:role/billing';
const START_URL = 'https://sso.invalid/start';
/** What each access key may see. */
const BILLS = {
  AKIAEUROPE: spend('2024-08', '111111111111', 1),
  AKIAAMERICA: spend('2024-08', '222222222222', 2),
  ASIAROLE: spend('2024-08', '333333333333', 3),
  ASIASSO: spend('2024-08', '444444444444', 4),
  AKIANEWPAYER: spend('2024-08', '111111111111', 9),
  AKIAFAKEFAKEFAKEFAKE: spend('2024-08', '555555555555', 5),
};
const AWS_CONFIG = `[profile eu]
aws_access_key_id = AKIAEUROPE
aws_secret_access_key = secret-of-europe
[profile us]
aws_access_key_id = AKIAAMERICA
aws_secret_access_key = secret-of-america
[profile new]
aws_access_key_id = AKIANEWPAYER
aws_secret_access_key = secret-of-new
[profile chained]
role_arn = ${ROLE}
external_id = word
source_profile = eu
[profile sso]
sso_start_url = ${START_URL}
sso_region = us-east-1
sso_account_id = 444444444444
sso_role_name = Billing
`;

function billOfSigner(request) {
  const record = BILLS[signerOf(request)];
  return record
    ? costExplorerAnswer({ records: [record] })(request)
    : awsError('UnrecognizedClientException', 'The security token is invalid');
}

// A child process each, as the SDK remembers its configuration files.
async function run(aws, { env = {}, ssoExpiry = '2999-01-01T00:00:00Z' } = {}) {
  const servers = await Promise.all([
    serve(billOfSigner),
    securityTokenService({ [ROLE]: { trusts: 'AKIAEUROPE', externalId: 'word', key: 'ASIAROLE' } }),
    ssoPortal({ token: 'sso-access-token', key: 'ASIASSO' }),
  ]);
  for (const server of servers) onTestFinished(server.close);
  const [costs, sts, sso] = servers;
  const space = workspace({
    'accounts.yaml': `configuration:\n  aws: ${aws}\n`,
    '../home/.aws/config': AWS_CONFIG,
    [`../home/.aws/sso/cache/${createHash('sha1').update(START_URL).digest('hex')}.json`]:
      JSON.stringify({ accessToken: 'sso-access-token', expiresAt: ssoExpiry }),
  });
  const endpoints = {
    AWS_ENDPOINT_URL: costs.url,
    AWS_ENDPOINT_URL_STS: sts.url,
    AWS_ENDPOINT_URL_SSO: sso.url,
  };
  const result = await space.spawn(ARGS, { env: { ...endpoints, ...env } });
  expect(result.stderr).not.toMatch(/secret-of|-secret|session-token|access-token/);
  return { ...result, costs, rows: result.code === 0 ? space.csv('output-2024-08.csv') : [] };
}

describe('signing in to AWS', () => {
  test.each([
    ['a profile, over keys in the environment', '{ profile: us }', '2.00'],
    ['a role', `{ profile: eu, role_arn: "${ROLE}", external_id: word }`, '3.00'],
    ['a profile that assumes a role', '{ profile: chained }', '3.00'],
    ['SSO', '{ profile: sso }', '4.00'],
  ])('%s', async (_, aws, TOTAL) => {
    expect(await run(aws)).toMatchObject({ code: 0, rows: [{ TOTAL }] });
  });

  test('several payers each tie to their own total', async () => {
    const { rows, stderr } = await run(
      '[{ profile: eu, payer_id: 011111111111 }, { profile: us }]',
    );
    expect(rows).toMatchObject([{ TOTAL: '1.00', 'Payer ID': '011111111111' }, { TOTAL: '2.00' }]);
    expect(stderr).toContain('aws (eu) ties to its own total of 1.00 USD');
    expect(stderr).toContain('aws (us) ties to its own total of 2.00 USD');
  });

  test('an account that changed payer is counted once, and the run exits 3', async () => {
    const { code, stderr } = await run('[{ profile: eu }, { profile: new }]');
    expect(stderr).toContain('is counted from aws (eu) at 1.00 USD, but aws (new) says 9.00 USD');
    expect(code).toBe(3);
  });

  test.each([
    ['an unknown profile', '{ profile: nobody }', {}, 'Check the profile "nobody"'],
    [
      'a role that does not trust us',
      `{ profile: us, role_arn: "${ROLE}" }`,
      {},
      `Grant sts:AssumeRole on ${ROLE}`,
    ],
    [
      'an ended SSO session',
      '{ profile: sso }',
      { ssoExpiry: '2020-01-01T00:00:00Z' },
      'aws sso login --profile sso',
    ],
  ])('%s fails, and never falls back to other credentials', async (_, aws, options, message) => {
    const { code, stderr, costs } = await run(aws, options);
    expect(stderr).toContain(message);
    expect({ code, requests: costs.requests }).toEqual({ code: 1, requests: [] });
  });

  test('requests go through a proxy, unless NO_PROXY says otherwise', async () => {
    const proxy = await serve(billOfSigner);
    onTestFinished(proxy.close);
    const proxied = await run('{}', { env: { HTTP_PROXY: proxy.url } });
    expect(proxied).toMatchObject({ rows: [{ TOTAL: '5.00' }], costs: { requests: [] } });
    expect(proxy.requests.map(({ url }) => url.origin)).toEqual(Array(3).fill(proxied.costs.url));

    const direct = await run('{}', { env: { HTTP_PROXY: proxy.url, NO_PROXY: '127.0.0.1' } });
    expect([direct.costs.requests.length, proxy.requests.length]).toEqual([3, 3]);
  });
});
