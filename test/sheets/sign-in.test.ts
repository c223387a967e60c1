import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CLIENT, ROBOT, SHEETS_SCOPE } from '../support/servers/oauth.js';
import { serve } from '../support/servers/serve.js';
import { ARGS, faults, start, TAB } from './start.js';

const BIGQUERY_SCOPE = 'https://www.googleapis.com/auth/bigquery';
const GCP = '  gcp: { table: example-project.billing.export }\n';
const PAST = '2024-09-01T01:02:03.123456789-04:00';
const FUTURE = '2999-09-01T01:02:03.123456789-04:00';

/** What a person does with the link: opens the consent page, and gives the address behind a button. */
async function button(link: URL, name: string): Promise<URL> {
  const page = await (await fetch(link)).text();
  return new URL(new RegExp(`href="([^"]+)">${name}`).exec(page)[1]);
}
const press = (name: string) => async (link: URL) => (await fetch(await button(link, name))).text();

/** A user with an OAuth client file, who does `browse` when the consent link is printed. */
async function user({ oauth = '{ port: 0 }', yaml = '' } = {}) {
  const started = await start({ yaml: `  oauth: ${oauth}\n${yaml}` });
  const { google, space } = started;
  space.write('client.json', google.oauth.clientFile());
  const cache = join(space.home, '.cache/gcloud/costpuller_token.json');
  return {
    ...started,
    oauth: google.oauth,
    cache,
    saved: () => JSON.parse(readFileSync(cache, 'utf8')),
    /** A token file as costpuller leaves it. */
    cacheGoToken(expiry: string, path = cache) {
      google.oauth.accessTokens.set('go-access-token', SHEETS_SCOPE);
      google.oauth.refreshTokens.set('1//go-refresh-token', SHEETS_SCOPE);
      const token = {
        access_token: 'go-access-token',
        token_type: 'Bearer',
        refresh_token: '1//go-refresh-token',
        expiry,
        expires_in: 3599,
      };
      space.write(path, JSON.stringify(token));
    },
    async run(args: string, { browse = press('Allow'), env = {}, signal = undefined } = {}) {
      let link, browsing;
      const result = await space.run(args, {
        signal,
        env: { GOOGLE_APPLICATION_CREDENTIALS: 'client.json', CI: undefined, ...env },
        onStderr(text: string) {
          const [printed] = /http:\S+\/auth\?\S+/.exec(text) ?? [];
          if (printed) browsing = browse((link = new URL(printed)));
        },
      });
      return { ...result, link, page: await browsing };
    },
  };
}

describe('first use', () => {
  test("asks once, with PKCE, and saves a private token in costpuller's place and form", async () => {
    const { google, oauth, run, cache, saved } = await user();
    const first = await run(`${ARGS} -debug`);
    expect(first.code).toBe(0);
    expect(first.page).toContain('<h1>Signed in</h1>');
    expect(first.link.searchParams.get('redirect_uri')).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect(google.read(TAB)).toHaveLength(3);

    expect(statSync(cache).mode & 0o777).toBe(0o600);
    expect(saved()).toEqual({
      access_token: [...oauth.accessTokens.keys()][0],
      token_type: 'Bearer',
      refresh_token: [...oauth.refreshTokens.keys()][0],
      expiry: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+Z$/),
      scope: SHEETS_SCOPE,
    });
    for (const secret of [saved().access_token, saved().refresh_token, CLIENT.client_secret])
      expect(first.stderr).not.toContain(secret);

    expect(await run(ARGS)).toMatchObject({ code: 0, link: undefined });
    expect(oauth.grants()).toEqual(['authorization_code']);
    const again = await run('auth --force');
    for (const random of ['state', 'code_challenge'])
      expect(again.link.searchParams.get(random)).not.toBe(first.link.searchParams.get(random));
  });

  test('stray requests and a wrong state are ignored, and the listener closes afterwards', async () => {
    const { oauth, run } = await user();
    const { code, stderr, page, link } = await run('auth', {
      async browse(consent) {
        const right = await button(consent, 'Allow');
        const others = [
          '/favicon.ico',
          '/?code=other&state=wrong',
          '/?code=other',
          '/?error=access_denied&state=wrong',
        ];
        const statuses = [];
        for (const path of others) statuses.push((await fetch(new URL(path, right))).status);
        return [...statuses, (await fetch(right)).status];
      },
    });
    expect({ code, page }).toEqual({ code: 0, page: [404, 400, 400, 400, 200] });
    expect(stderr).toContain('Ignored an answer whose state');
    expect(oauth.grants()).toEqual(['authorization_code']);
    await expect(fetch(link.searchParams.get('redirect_uri'))).rejects.toThrow();
  });

  test('denied consent stops the run before any pull', async () => {
    const { aws, run, cache } = await user();
    const { code, stderr, page } = await run(ARGS, { browse: press('Cancel') });
    expect(code).toBe(1);
    expect(stderr).toContain('consent was denied');
    expect(page).toContain('Access was not granted');
    expect([aws.requests, existsSync(cache)]).toEqual([[], false]);
  });

  test('a scope that the user unticks is named', async () => {
    const { oauth, run } = await user({ yaml: GCP });
    oauth.withheld = [BIGQUERY_SCOPE];
    const { code, stderr, page } = await run('auth');
    expect(code).toBe(1);
    expect(stderr).toContain(`consent was not given for ${BIGQUERY_SCOPE}`);
    expect(page).toContain('Sign-in did not finish');
  });

  test('it times out, and Ctrl-C stops it', async () => {
    const { run } = await user();
    const late = await run('auth --timeout 1', { browse: async () => '' });
    expect(late.code).toBe(1);
    expect(late.stderr).toContain('nobody finished signing in to Google within 1 s');
    const stop = new AbortController();
    expect(
      (await run('auth', { browse: async () => stop.abort(), signal: stop.signal })).code,
    ).toBe(130);
  });

  test('with its port busy, a desktop client takes another and a web client explains', async () => {
    const busy = await serve(() => ({ body: '' }));
    onTestFinished(busy.close);
    const { port } = new URL(busy.url);
    const { space, oauth, run } = await user({ oauth: `{ port: ${port} }` });
    const desktop = await run('auth');
    expect(desktop.code).toBe(0);
    expect(desktop.stderr).toContain(`Port ${port} is busy, so another is used`);

    space.write('client.json', oauth.clientFile('web'));
    expect((await run('auth --force')).stderr).toContain(
      `without the redirect URI http://127.0.0.1:${port}`,
    );
    space.write('client.json', oauth.clientFile('web', { redirect_uris: [`${busy.url}/back`] }));
    expect((await run('auth --force')).stderr).toContain(
      `port ${port} is busy, and the web client`,
    );
    await busy.close();
    const web = await run('auth --force');
    expect([web.code, web.link.searchParams.get('redirect_uri')]).toEqual([0, `${busy.url}/back`]);
  });

  test('BROWSER is given the link, and one that does not start is no failure', async () => {
    const { space, run } = await user();
    space.write('browser.cjs', "require('fs').writeFileSync('opened', process.argv[2])");
    const { link } = await run('auth', { env: { BROWSER: 'node browser.cjs' } });
    await vi.waitFor(() => expect(space.read('opened')).toBe(link.href), 20_000);
    const missing = await run('auth --force', { env: { BROWSER: './no-such-browser' } });
    expect(missing.code).toBe(0);
    expect(missing.stderr).toContain('The browser did not start');
  });

  test('under CI nobody is asked', async () => {
    const { run } = await user();
    const { code, link, stderr } = await run(ARGS, { env: { CI: 'true' } });
    expect({ code, link }).toEqual({ code: 1, link: undefined });
    expect(stderr).toMatch(/not signed in to Google\. CI is set.*service account key/);
  });

  test('the real process ends by itself once it is signed in', async () => {
    const { space } = await user();
    const running = space.spawn('auth', {
      env: { GOOGLE_APPLICATION_CREDENTIALS: 'client.json', CI: undefined },
    });
    const [text] = await once(running.child.stderr, 'data');
    await press('Allow')(new URL(/http:\S+/.exec(text)[0]));
    expect((await running).code).toBe(0);
  });
});

describe("costpuller's cached token", () => {
  test.each([
    ['unexpired, is used as it is', FUTURE, []],
    ['expired, is renewed', PAST, ['refresh_token']],
    ['with no expiry, is renewed', '0001-01-01T00:00:00Z', ['refresh_token']],
  ])('%s', async (_, expiry, grants) => {
    const { oauth, run, cacheGoToken, saved } = await user();
    cacheGoToken(expiry);
    expect(await run(ARGS)).toMatchObject({ code: 0, link: undefined });
    expect(oauth.grants()).toEqual(grants);
    expect(saved().refresh_token).toBe('1//go-refresh-token');
    expect(Date.parse(saved().expiry)).toBeGreaterThan(Date.now());
  });

  test('is found under tokenCachePath, and under ~/.cache when XDG_CACHE_HOME is relative', async () => {
    const { space, run, cacheGoToken } = await user({
      oauth: '{ port: 0, tokenCachePath: costpuller }',
    });
    cacheGoToken(FUTURE, join(space.home, '.cache/costpuller/costpuller_token.json'));
    expect((await run('auth status', { env: { XDG_CACHE_HOME: 'relative' } })).code).toBe(0);
  });

  test('that Sheets refuses before its time is renewed', async () => {
    const { oauth, run, cacheGoToken } = await user();
    cacheGoToken(FUTURE);
    oauth.accessTokens.clear();
    expect(await run(ARGS)).toMatchObject({ code: 0, link: undefined });
  });

  test.each([PAST, FUTURE])(
    'field report: a dead sign-in (expiry %s) is explained before any paid pull',
    async (expiry) => {
      const { aws, oauth, run, cacheGoToken, saved } = await user();
      cacheGoToken(expiry);
      oauth.accessTokens.clear();
      oauth.refreshTokens.clear();
      const unattended = await run(`${ARGS} -debug`, { env: { CI: '1' } });
      expect(unattended.code).toBe(1);
      expect(unattended.stderr).toMatch(/in Testing.*7 days.*service account key/);
      expect(unattended.stderr).not.toContain('go-refresh-token');
      expect([aws.requests, oauth.grants()]).toEqual([[], ['refresh_token']]);

      const attended = await run(ARGS);
      expect(attended.code).toBe(0);
      expect(attended.stderr).toContain('7 days');
      expect(oauth.refreshTokens.has(saved().refresh_token)).toBe(true);
    },
  );

  test('a passing fault at Google is retried, and never taken for a dead sign-in', async () => {
    const { oauth, run, cacheGoToken } = await user();
    cacheGoToken(PAST);
    oauth.intercept = () => ({ status: 503, body: { error: 'temporarily_unavailable' } });
    expect(await run('auth')).toMatchObject({ code: 1, link: undefined });
    oauth.intercept = faults(() => true, 'drop', { status: 503, body: '' });
    expect(await run('auth')).toMatchObject({ code: 0, link: undefined });
  });

  test('lacks BigQuery, so one consent is asked for both', async () => {
    const { run, cacheGoToken, saved } = await user({ yaml: GCP });
    cacheGoToken(FUTURE);
    expect((await run('auth')).stdout).toContain('Signed in to Google Sheets and BigQuery');
    expect(saved().scope).toBe(`${SHEETS_SCOPE} ${BIGQUERY_SCOPE}`);
  });

  test('that is damaged leads to new consent, and is not quoted', async () => {
    const { space, run, cache } = await user();
    space.write(cache, '{"refresh_token":"half-a-secr');
    const { code, stderr } = await run('auth');
    expect(code).toBe(0);
    expect(stderr).toContain('holds no Google sign-in that can be read');
    expect(stderr).not.toContain('half-a');
  });

  test('that is damaged may still hold a secret, so signing out deletes it', async () => {
    const { space, run, cache } = await user();
    space.write(cache, '{"refresh_token":"1//whole-secret","expiry":');
    const { code, stderr } = await run('auth logout');
    expect([code, existsSync(cache)]).toEqual([0, false]);
    expect(stderr).toContain('could not be revoked');
  });
});

test('auth signs in, shows the status and signs out', async () => {
  const { oauth, run, cache } = await user();
  expect(await run('auth status')).toMatchObject({
    code: 1,
    link: undefined,
    stderr: 'error: you are not signed in to Google. Run spendsheet auth.\n',
  });
  expect((await run('auth login')).code).toBe(0);
  expect((await run('auth status')).stdout).toBe(
    `Signed in to Google Sheets as the user whose consent is saved in ${cache}.\n`,
  );
  expect(await run('auth logout')).toMatchObject({
    code: 0,
    stderr: '',
    stdout: `Signed out, and deleted ${cache}.\n`,
  });
  expect([existsSync(cache), oauth.refreshTokens.size]).toEqual([false, 0]);
  expect((await run('auth logout')).stdout).toBe('No Google sign-in is saved.\n');
});

test('doctor checks the workbook, and never asks for consent', async () => {
  const { run } = await user();
  const before = await run('doctor');
  expect(before.link).toBeUndefined();
  expect(before.stdout + before.stderr).toContain('Run spendsheet auth');
  await run('auth');
  const after = await run('doctor');
  expect(after.stdout + after.stderr).toContain(
    `"Cloud costs" opens; 2024-08 goes to the tab "${TAB}"`,
  );
});

describe('unattended', () => {
  const DEFAULT_FILE = '.config/gcloud/application_default_credentials.json';
  const env = { GOOGLE_APPLICATION_CREDENTIALS: undefined };

  test('a service account signs in from the default credentials file', async () => {
    const { google, space } = await start();
    space.write(join(space.home, DEFAULT_FILE), google.oauth.keyFile());
    expect((await space.run('auth status', { env })).stdout).toContain(
      `as the service account ${ROBOT}`,
    );
  });

  test.each(['utf8', 'utf16le'] as const)(
    'a key saved as %s with a byte-order mark is read',
    async (encoding) => {
      const { google, space } = await start();
      space.write('google-key.json', Buffer.from(`\uFEFF${google.oauth.keyFile()}`, encoding));
      expect((await space.run('auth status')).code).toBe(0);
    },
  );

  test("gcloud's login is used, with its quota project", async () => {
    const { google, space } = await start();
    google.oauth.refreshTokens.set('gcloud-refresh-token', SHEETS_SCOPE);
    const login = {
      type: 'authorized_user',
      ...CLIENT,
      refresh_token: 'gcloud-refresh-token',
      quota_project_id: 'payer',
      token_uri: `${google.oauth.url}/token`,
    };
    space.write(join(space.home, DEFAULT_FILE), JSON.stringify(login));
    expect((await space.run(ARGS, { env })).code).toBe(0);
    expect(google.requests[0].headers['x-goog-user-project']).toBe('payer');
    google.oauth.refreshTokens.clear();
    expect((await space.run(ARGS, { env })).stderr).toContain(
      'Run gcloud auth application-default login',
    );
  });

  test.each([
    [
      'a deleted account',
      (oauth) => oauth.keyFile({ client_email: 'gone@example.com' }),
      'Check that the key and its account still exist',
    ],
    [
      'a key with no private part',
      (oauth) => oauth.keyFile({ private_key: undefined }),
      'does not contain a private_key',
    ],
    [
      'a client with no secret',
      (oauth) => oauth.clientFile('installed', { client_secret: undefined }),
      'installed.client_secret',
    ],
    [
      'an address that is not https',
      (oauth) => oauth.clientFile('installed', { auth_uri: 'ftp://127.0.0.1/' }),
      'must be https',
    ],
    ['half a file', (oauth) => oauth.keyFile().slice(0, 400), 'it is not a JSON object'],
    ['some other JSON', () => '{}', 'neither an OAuth client nor a key'],
  ])('%s is explained, and no key is shown', async (_, content, message) => {
    const { google, space } = await start();
    space.write('bad.json', content(google.oauth));
    const { code, stderr } = await space.run('auth -debug', {
      env: { GOOGLE_APPLICATION_CREDENTIALS: 'bad.json' },
    });
    expect(code).toBe(1);
    expect(stderr).toContain(message);
    expect(stderr).not.toContain('PRIVATE KEY');
  });

  test('a missing file, and JSON in place of a path, are explained', async () => {
    const { google, space } = await start();
    const errorWith = async (value: string) =>
      (await space.run('auth', { env: { GOOGLE_APPLICATION_CREDENTIALS: value } })).stderr;
    expect(await errorWith('gone.json')).toContain(
      'cannot read the Google credentials in gone.json',
    );
    expect(await errorWith(google.oauth.keyFile())).toMatch(
      /^error: [^{]+must be named by path[^{]+$/,
    );
  });
});
