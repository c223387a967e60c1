import { type AuthClient, gaxios } from 'google-auth-library';
import { z } from 'zod';
import { messageOf, RunError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { setbackOfStatus, withRetry } from '../network/retry.js';
import type { RunContext } from '../runtime/context.js';
import { GOOGLE_TOKEN_URL } from './credentials.js';
import { keepTokensSecret } from './token-cache.js';

const refusalSchema = z.object({ error: z.string(), error_description: z.string().optional() });

/** Google answered, and will not accept these credentials however often it is asked. */
export class SignInRefused extends RunError {
  constructor(
    /** The OAuth error code, such as `invalid_grant`. */
    readonly reason: string,
    description: string | undefined,
  ) {
    super(description ? `${reason}: ${description}` : reason);
  }
}

/** Puts a client under the run's rules: one retry policy, time and size limits, hidden tokens. */
export function governed<Client extends AuthClient>(
  client: Client,
  tokenUrl: string | undefined,
  context: RunContext,
): Client {
  client.on('tokens', (tokens) => {
    keepTokensSecret(tokens, context);
  });
  client.transporter.interceptors.request.add({
    resolved(request) {
      // For a key file, the library would ignore `token_uri`.
      if (tokenUrl && request.url.href === GOOGLE_TOKEN_URL) request.url = new URL(tokenUrl);
      request.signal ??= AbortSignal.any([context.signal, AbortSignal.timeout(context.timeoutMs)]);
      const limits = { retry: false, retryConfig: undefined, size: LIMITS.replyBytes };
      return Promise.resolve(Object.assign(request, limits, { redirect: 'manual' }));
    },
  });
  return client;
}

/** The library's errors hold tokens in clear, so none of them leaves this function. */
export async function tokenRequest<Result>(
  label: string,
  context: RunContext,
  request: () => Promise<Result>,
): Promise<Result> {
  const setbackOf = (error: unknown) =>
    error instanceof gaxios.GaxiosError ? setbackOfStatus(error.status) : undefined;
  try {
    return await withRetry(context, { label, setbackOf }, request);
  } catch (error) {
    context.signal.throwIfAborted();
    throw (
      (setbackOf(error) ? undefined : signInRefusal(error)) ??
      new RunError(
        `cannot sign in to Google: ${context.redact(messageOf(error))}. Check the network, any proxy and the credentials file, and try again.`,
      )
    );
  }
}

/** Also finds the refusal of a renewal that the library made in the middle of another call. */
export function signInRefusal(error: unknown): SignInRefused | undefined {
  if (!(error instanceof gaxios.GaxiosError)) return undefined;
  const { data } = refusalSchema.safeParse(error.response?.data);
  return data && new SignInRefused(data.error, data.error_description);
}
