import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { isSafeEndpoint } from '../model/endpoint.js';
import { codeOf, messageOf, RunError } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';
import type { OauthApp } from './credentials.js';

const DEFAULT_PORT = 35_355;
const LOOPBACK = '127.0.0.1';
const ANY_PORT = 0;

/** Starts `server` on loopback, and gives the address to which Google must send the browser back. */
export async function listenForRedirect(
  server: Server,
  app: OauthApp,
  port: number | undefined,
  context: RunContext,
): Promise<string> {
  if (app.kind === 'web') return listenAsRegistered(server, app, port);
  const wanted = port ?? DEFAULT_PORT;
  await listen(server, LOOPBACK, wanted).catch(async (error: unknown) => {
    context.info(
      `Port ${String(wanted)} ${whyUnusable(error)}, so another is used for signing in.`,
    );
    await listen(server, LOOPBACK, ANY_PORT);
  });
  return `http://${LOOPBACK}:${String((server.address() as AddressInfo).port)}`;
}

/** A desktop client may use any port; a web client only an address registered for it. */
async function listenAsRegistered(
  server: Server,
  app: OauthApp,
  port: number | undefined,
): Promise<string> {
  const portOf = (uri: string) => Number(new URL(uri).port || 80);
  const local = app.redirect_uris.filter((uri) => uri.startsWith('http:') && isSafeEndpoint(uri));
  const wanted = port ?? DEFAULT_PORT;
  const registered =
    local.find((uri) => portOf(uri) === wanted) ?? (port === undefined ? local[0] : undefined);
  if (!registered) {
    throw new RunError(
      `${app.path} is a web client without the redirect URI http://${LOOPBACK}:${String(wanted)}. Add that in the Google Cloud console and download the file again, or use a Desktop client.`,
    );
  }
  const host = new URL(registered).hostname.replace('localhost', LOOPBACK).replace(/[[\]]/g, '');
  await listen(server, host, portOf(registered)).catch((error: unknown) => {
    throw new RunError(
      `port ${String(portOf(registered))} ${whyUnusable(error)}, and the web client in ${app.path} is tied to it. Free the port, or use a Desktop client, which can take any.`,
    );
  });
  return registered;
}

async function listen(server: Server, host: string, port: number): Promise<void> {
  await once(server.listen(port, host), 'listening');
}

function whyUnusable(error: unknown): string {
  return codeOf(error) === 'EADDRINUSE' ? 'is busy' : `cannot be used (${messageOf(error)})`;
}
