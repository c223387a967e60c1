import { RunError } from '../model/errors.js';
import { HttpError, requestBytes } from '../network/http.js';
import type { RunContext } from '../runtime/context.js';

export async function postWebhook(
  url: string,
  payload: object,
  context: RunContext,
): Promise<void> {
  try {
    await send(url, payload, context);
  } catch (error) {
    throw explained(error);
  }
}

/** An empty message posts nothing: a live webhook calls it a bad request, and a dead one is not found. */
export async function checkWebhook(url: string, context: RunContext): Promise<string> {
  try {
    await send(url, {}, context);
  } catch (error) {
    if (!(error instanceof HttpError && error.reply.status === 400)) throw explained(error);
  }
  return `${new URL(url).host} answers; no message was posted`;
}

function send(url: string, payload: object, context: RunContext) {
  const headers = { 'Content-Type': 'application/json' };
  return requestBytes(context, { label: 'notify', url, headers, body: JSON.stringify(payload) });
}

/** Leaves out the reply's text, which may repeat the secret address. */
function explained(error: unknown): unknown {
  return error instanceof HttpError
    ? new RunError(`${error.message}. Check notify.webhook, and that it has not been revoked.`)
    : error;
}
