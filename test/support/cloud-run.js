import { dump } from 'js-yaml';
import { expect, onTestFinished, test } from 'vitest';
import { loadSetup } from '../../src/pipeline/setup.ts';
import { createContext } from '../../src/runtime/create-context.ts';
import { serve } from './servers/serve.js';
import { NOW, workspace } from './workspace.js';

const ARGS = '-month 2024-08 --history 0 -output csv,json';
export const CSV = 'output-2024-08.csv';

/** A workspace whose accounts.yaml points at `starting`'s server, with `settings` laid over its section. */
export async function cloudRun(starting, settings = {}, rest = {}) {
  const server = await starting;
  onTestFinished(server.close);
  const [[name, section]] = Object.entries(server.section);
  const space = workspace();
  const configure = (changes) => {
    const configuration = { [name]: { ...section, ...changes } };
    space.write('accounts.yaml', dump(JSON.parse(JSON.stringify({ configuration, ...rest }))));
  };
  configure(settings);
  return {
    server,
    space,
    configure,
    run: (more = '', options = {}) => space.run(`${ARGS} ${more}`, options),
    /** The named columns of each row. */
    cells: (...columns) => space.csv(CSV).map((row) => columns.map((column) => row[column])),
    findings: () => space.json('output-2024-08.json').findings,
  };
}

/**
 * What every provider must survive. `start` gives a `cloudRun` with more than one page of spend;
 * `isData` picks the requests for figures, and `secrets` must never be shown.
 */
export function testFaults({ start, isData = () => true, secrets }) {
  const html = (status) => ({
    status,
    headers: { 'content-type': 'text/html' },
    body: '<html><body>Bad gateway</body></html>',
  });

  test.each([
    ['a 429', { status: 429, headers: { 'retry-after': '7' }, body: {} }],
    ['a 503', html(503)],
    ['a dropped connection', 'drop'],
    ['half a reply', 'cut'],
    ['a 200 with a web page', html(200)],
  ])('%s before every answer changes no figure', async (_, fault) => {
    const calm = await start();
    expect((await calm.run()).code).toBe(0);
    const { server, space, run } = await start();
    server.intercept = (_, index) =>
      index % 2 === 0 && (fault.status !== 200 || isData(server.requests[index])) && fault;
    const { code, waits } = await run();
    expect(code).toBe(0);
    expect(space.read(CSV)).toBe(calm.space.read(CSV));
    expect(Math.min(...waits)).toBeGreaterThanOrEqual(fault.status === 429 ? 7000 : 500);
    expect(waits.length).toBeGreaterThan(1);
  });

  test.each([
    ['an HTML error page', html(502), /answered HTTP 502\. Run again later/],
    ['throttling', { status: 429, body: {} }, /kept throttling/],
    ['a dropped connection', 'drop', /cannot reach 127\.0\.0\.1/],
    [
      'a reply of another shape',
      { body: { reports: 'none', jobComplete: 'no' } },
      /cannot be read/,
    ],
  ])('%s that does not pass fails the run and writes nothing', async (_, fault, message) => {
    const { server, space, run } = await start();
    server.intercept = (request) => isData(request) && fault;
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toMatch(message);
    expect(stderr).not.toContain('<html>');
    expect(server.requests.length).toBeLessThan(11);
    expect(space.exists(CSV)).toBe(false);
  });

  test('a redirect takes no credential anywhere', async () => {
    const elsewhere = await serve(() => ({ body: {} }));
    onTestFinished(elsewhere.close);
    const { server, run } = await start();
    server.intercept = (request) =>
      isData(request) && { status: 307, headers: { location: elsewhere.url } };
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain('a redirect, which is not followed');
    expect(elsewhere.requests).toEqual([]);
  });

  test('an error that echoes the request shows no secret, even with -debug', async () => {
    const { server, space, run } = await start();
    server.intercept = (request) =>
      isData(request) && {
        status: 403,
        body: { error: { message: `echo ${request.headers.authorization}` } },
      };
    const { stdout, stderr } = await run('-debug --allow-partial');
    const files = space.list().filter((name) => /^(output|report)/.test(name));
    const shown = [stdout, stderr, ...files.map(space.read)].join();
    expect(shown).toMatch(/echo \w+ \[hidden\]/);
    for (const secret of secrets) expect(shown).not.toContain(secret);
  });

  test('Ctrl-C during a request ends the run', async () => {
    const { server, space, run } = await start();
    const stop = new AbortController();
    server.intercept = (request) => isData(request) && (stop.abort(), 'stall');
    expect((await run('', { signal: stop.signal })).code).toBe(130);
    expect(space.exists(CSV)).toBe(false);
  });

  test('an empty month is a finding', async () => {
    const { server, run, findings } = await start();
    server.data.records = [];
    expect((await run()).code).toBe(0);
    expect(findings().map(({ code }) => code)).toContain('empty-month');
  });

  test('money that only the total has is unattributed, with exit code 3', async () => {
    const { server, run } = await start();
    server.data.ungroupedOnly = [{ ...server.data.records[0], amount: '23.75', credits: [] }];
    const { code, stderr } = await run();
    expect(code).toBe(3);
    expect(stderr).toContain('23.75 USD unattributed');
  });

  test('a cost type that it lacks is refused by name, before any request', async () => {
    const { server, run } = await start();
    const { code, stderr } = await run('-costtype NormalizedUsageAmount');
    expect(code).toBe(2);
    expect(stderr).toContain('NormalizedUsageAmount');
    expect(server.requests).toEqual([]);
  });

  test('field report: the requests and figures are the same east and west of UTC', async () => {
    const seen = [];
    for (const TZ of ['Asia/Tokyo', 'America/Los_Angeles']) {
      const { server, space } = await start();
      await space.spawn('-month 2024-08 --history 0', { env: { TZ } });
      const asked = server.requests.map(({ url, body }) =>
        (url.search + body).replace(/"requestId":"[^"]*"/, ''),
      );
      seen.push([asked.sort(), space.read(CSV)]);
    }
    expect(seen[0]).toEqual(seen[1]);
  });
}

/** What `doctor` would hear from the workspace's first source. */
export async function checkSource(space) {
  const context = createContext({ now: () => new Date(NOW) });
  const { sources } = await loadSetup({ accounts: space.path('accounts.yaml') }, context);
  return sources[0].check(context);
}
