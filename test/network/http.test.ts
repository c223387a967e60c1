import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LIMITS } from '../../src/model/limits.js';
import { requestBytes, requestJson } from '../../src/network/http.js';
import { createContext } from '../../src/runtime/create-context.js';
import { serve } from '../support/servers/serve.js';

async function start(answer = () => ({ body: '{"cost":4273.71596983917512345,"tiny":1.5E-05}' })) {
  const server = await serve(answer);
  onTestFinished(server.close);
  const waits = [];
  const context = (options = {}) =>
    createContext({ sleep: async (ms) => void waits.push(ms), ...options });
  return { server, waits, context, request: { label: 'test', url: `${server.url}/secret-path` } };
}

test('numbers keep every digit', async () => {
  const { context, request } = await start();
  const { json } = await requestJson(context(), request);
  expect(json).toEqual({ cost: '4273.71596983917512345', tiny: '1.5E-05' });
});

test('a body is posted as it is', async () => {
  const { server, context, request } = await start();
  const headers = { 'Content-Type': 'application/json' };
  await requestBytes(context(), { ...request, headers, body: '{"text":"é"}' });
  expect(server.requests).toMatchObject([{ method: 'POST', body: '{"text":"é"}' }]);
});

test.each([
  ['a dropped connection', 'drop'],
  ['half a body', 'cut'],
  ['a 503', { status: 503, body: '<html>busy</html>' }],
  ['a 200 that is not JSON', { body: '<html>sign in</html>' }],
])('%s is tried again', async (_, fault) => {
  const { server, context, request } = await start();
  server.intercept = (_, index) => index === 0 && fault;
  expect((await requestJson(context(), request)).status).toBe(200);
  expect(server.requests).toHaveLength(2);
});

test('the stated wait is kept', async () => {
  const { server, waits, context, request } = await start();
  server.intercept = (_, index) => index === 0 && { status: 429, headers: { 'retry-after': '40' } };
  await requestJson(context(), request);
  expect(waits[0]).toBeGreaterThanOrEqual(40_000);
});

test('a redirect is not followed', async () => {
  const other = await start();
  const { context, request } = await start(() => ({
    status: 307,
    headers: { location: other.server.url },
  }));
  await expect(requestJson(context(), request)).rejects.toThrow(
    /^127[\d.:]+ answered HTTP 307, a redirect, which is not followed$/,
  );
  expect(other.server.requests).toEqual([]);
});

test('a server that never answers is given up on', async () => {
  const { server, context, request } = await start();
  server.intercept = () => 'stall';
  await expect(requestJson(context({ timeoutMs: 50 }), request)).rejects.toThrow(
    /^cannot reach 127[\d.:]+: no answer within 0.05 s/,
  );
});

test('Ctrl-C ends a request under way', async () => {
  const { server, context, request } = await start();
  const stop = new AbortController();
  server.intercept = () => (stop.abort(new Error('interrupted')), 'stall');
  await expect(requestJson(context({ signal: stop.signal }), request)).rejects.toThrow(
    /^interrupted$/,
  );
  expect(server.requests).toHaveLength(1);
});

test('the reply limit counts unpacked bytes', async () => {
  const body = gzipSync(Buffer.alloc(LIMITS.replyBytes + 1), { level: 1 });
  const { context, request } = await start(() => ({
    headers: { 'content-encoding': 'gzip' },
    body,
  }));
  await expect(requestBytes(context(), request)).rejects.toThrow('over the limit of 128 MiB');
});

test('HTTP_PROXY and NO_PROXY are followed', async () => {
  const proxy = await start();
  const { server, context, request } = await start();
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('HTTP_PROXY', proxy.server.url);
  await requestJson(context(), request);
  expect(proxy.server.requests.map(({ url }) => url.href)).toEqual([request.url]);
  expect(server.requests).toEqual([]);

  vi.stubEnv('NO_PROXY', '127.0.0.1');
  await requestJson(context(), request);
  expect(server.requests).toHaveLength(1);
});
