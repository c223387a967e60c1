import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';

/**
 * A loopback server. `answer({ method, url, headers, body })` gives `{ status, headers, body }`;
 * a body that is not text or bytes is sent as JSON.
 *
 * A test may set `server.intercept = (request, index) => ...` to give, in place of the answer:
 * a reply of its own; `'drop'` (reset the connection); `'stall'` (never answer);
 * `'cut'` (half the body); or `'lose'` (carry the request out, then drop).
 */
export async function serve(answer, { tls, latencyMs = 0 } = {}) {
  const server = { requests: [], intercept: undefined };

  async function handle(incoming, outgoing) {
    const { method, headers } = incoming;
    const request = {
      method,
      url: new URL(incoming.url, server.url),
      headers,
      body: await text(incoming),
    };
    const index = server.requests.push(request) - 1;
    const fault = await server.intercept?.(request, index);
    if (fault === 'stall') return;
    if (fault === 'drop') return void incoming.socket.destroy();
    const reply = fault && typeof fault === 'object' ? fault : await answer(request);
    if (fault === 'lose') return void incoming.socket.destroy();
    if (latencyMs) await delay(latencyMs);

    const isRaw = typeof reply.body === 'string' || reply.body instanceof Uint8Array;
    const body = Buffer.from(isRaw ? reply.body : (JSON.stringify(reply.body) ?? ''));
    outgoing.writeHead(reply.status ?? 200, {
      'content-type': 'application/json',
      'content-length': body.length,
      ...reply.headers,
    });
    if (fault === 'cut')
      outgoing.write(body.subarray(0, body.length / 2), () => incoming.socket.destroy());
    else outgoing.end(body);
  }

  const listener = (incoming, outgoing) =>
    handle(incoming, outgoing).catch((error) => {
      if (incoming.socket.destroyed) return;
      incoming.socket.destroy();
      throw error;
    });
  const http = tls ? createTlsServer(tls, listener) : createServer(listener);
  await new Promise((listening) => http.listen(0, '127.0.0.1', listening));
  http.unref();
  server.url = `${tls ? 'https' : 'http'}://127.0.0.1:${http.address().port}`;
  server.close = () => {
    http.closeAllConnections();
    return new Promise((closed) => http.close(closed));
  };
  return server;
}
