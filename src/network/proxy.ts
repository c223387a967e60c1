import type { Agent } from 'node:http';

const PROXY_VARIABLES = ['HTTPS_PROXY', 'HTTP_PROXY', 'ALL_PROXY'];

/** An agent that follows `HTTPS_PROXY` and `NO_PROXY`; undefined, at no cost, when none is set. */
export async function proxyAgent(): Promise<Agent | undefined> {
  const configured = PROXY_VARIABLES.some(
    (name) => Boolean(process.env[name]) || Boolean(process.env[name.toLowerCase()]),
  );
  if (!configured) return undefined;
  const { ProxyAgent } = await import('proxy-agent');
  // No keep-alive: on a reused connection, the agent would not tell an http proxy the target.
  return new ProxyAgent();
}
