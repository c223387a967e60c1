import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { codeOf, messageOf, RunError } from '../model/errors.js';
import { oneLine } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import { parseExactJson } from './exact-json.js';
import { proxyAgent } from './proxy.js';
import { limitedBody } from './reply-limit.js';
import { RequestTimeout, type Setback, setbackOfStatus, statedWaitMs, withRetry } from './retry.js';

export interface HttpRequest {
  /** The source or sink, for the log. */
  readonly label: string;
  /** Messages name only its host, since the rest may be a secret. */
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** With one, the request is a POST; without, a GET. */
  readonly body?: string;
  /** Replaces the usual judgement of which statuses deserve another attempt. */
  readonly setbackOf?: (reply: HttpReply) => Setback | undefined;
}

export interface HttpReply {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

export interface JsonReply extends HttpReply {
  /** Numbers are their exact text. Undefined for a 204. */
  readonly json: unknown;
}

/** Makes one attempt, whatever its status. An SDK's own pipeline can stand in for axios. */
export type Transport = (request: HttpRequest, signal: AbortSignal) => Promise<HttpReply>;

/** An answer other than 2xx, once retries are over. The caller knows the remedy. */
export class HttpError extends RunError {
  constructor(
    url: string,
    readonly reply: HttpReply,
  ) {
    const redirect = reply.status >= 300 && reply.status < 400;
    super(
      `${new URL(url).host} answered HTTP ${String(reply.status)}${redirect ? ', a redirect, which is not followed' : ''}`,
    );
  }
}

class NotJson extends RunError {
  constructor(url: string) {
    super(
      `${new URL(url).host} sent a reply that is not JSON. Check the endpoint and any proxy, then run again.`,
    );
  }
}

/** One request under the retry policy. Throws `HttpError` unless the status is 2xx. */
export function requestBytes(context: RunContext, request: HttpRequest): Promise<HttpReply> {
  return send(context, request, axiosTransport, (reply) => Promise.resolve(reply));
}

/** As `requestBytes`, for a JSON answer. A garbled one is tried again. */
export function requestJson(
  context: RunContext,
  request: HttpRequest,
  transport: Transport = axiosTransport,
): Promise<JsonReply> {
  const asking = { ...request, headers: { Accept: 'application/json', ...request.headers } };
  return send(context, asking, transport, async (reply) => {
    const json = await parseExactJson(reply.body.toString());
    if (json === undefined && reply.status !== 204) throw new NotJson(request.url);
    return { ...reply, json };
  });
}

async function send<Reply>(
  context: RunContext,
  request: HttpRequest,
  transport: Transport,
  read: (reply: HttpReply) => Promise<Reply>,
): Promise<Reply> {
  const setbackOf = (error: unknown): Setback | undefined => {
    if (error instanceof NotJson) return { kind: 'transient', reason: 'a broken reply' };
    if (!(error instanceof HttpError)) return undefined;
    const { status, headers } = error.reply;
    return request.setbackOf
      ? request.setbackOf(error.reply)
      : setbackOfStatus(status, statedWaitMs(headers['retry-after'], context.now()));
  };
  try {
    return await withRetry(context, { label: request.label, setbackOf }, async (signal) => {
      const reply = await transport(request, signal);
      if (reply.status < 200 || reply.status >= 300) throw new HttpError(request.url, reply);
      return read(reply);
    });
  } catch (error) {
    context.signal.throwIfAborted();
    if (error instanceof RunError && !(error instanceof RequestTimeout)) throw error;
    // The client's own error is left behind, as it holds the request and so the credentials.
    const cause = oneLine(messageOf(error)) || (codeOf(error) ?? 'the connection failed');
    throw new RunError(
      `cannot reach ${new URL(request.url).host}: ${cause}. Check the network and HTTPS_PROXY, then run again.`,
    );
  }
}

const axiosTransport: Transport = async ({ url, headers, body }, signal) => {
  const [{ default: axios }, agent] = await Promise.all([import('axios'), proxyAgent()]);
  const response = await axios.request<Readable>({
    url,
    method: body === undefined ? 'GET' : 'POST',
    headers: { 'User-Agent': 'spendsheet', ...headers },
    data: body === undefined ? undefined : Buffer.from(body),
    responseType: 'stream',
    validateStatus: null,
    // A redirect could carry a key or a token to another origin.
    maxRedirects: 0,
    proxy: false,
    httpAgent: agent,
    httpsAgent: agent,
    signal,
  });
  return {
    status: response.status,
    headers: Object.fromEntries(
      Object.entries(response.headers).map(([name, value]) => [name.toLowerCase(), String(value)]),
    ),
    body: await buffer(limitedBody(response.data)),
  };
};
