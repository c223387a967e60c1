import type { RunContext } from '../runtime/context.js';
import { HttpError } from './http.js';

type Headers = Readonly<Record<string, string>>;

/** What a sign-in gives. */
export interface Pass {
  readonly headers: Headers;
  readonly lifeSeconds?: number | undefined;
}

/** Makes a request with the headers that prove who is asking. */
export type SignedIn = <Result>(request: (headers: Headers) => Promise<Result>) => Promise<Result>;

const RENEW_AT_SHARE_OF_LIFE = 0.8;

/** For a key or token that was given, and so cannot be renewed. */
export function withHeaders(headers: Headers): SignedIn {
  return (request) => request(headers);
}

/** Signs in at first use, again before the token's life is over, and once more after a 401. */
export function withRenewal(context: RunContext, signIn: () => Promise<Pass>): SignedIn {
  const obtain = async () => {
    const started = context.now().getTime();
    const { headers, lifeSeconds = Infinity } = await signIn();
    return { headers, renewAt: started + lifeSeconds * 1000 * RENEW_AT_SHARE_OF_LIFE };
  };
  let current: ReturnType<typeof obtain> | undefined;
  // Requests that find the same token stale share one renewal.
  const replace = (stale: typeof current) =>
    current && current !== stale ? current : (current = obtain());

  return async (request) => {
    let pass = replace(undefined);
    if ((await pass).renewAt <= context.now().getTime()) pass = replace(pass);
    try {
      return await request((await pass).headers);
    } catch (error) {
      if (!(error instanceof HttpError && error.reply.status === 401)) throw error;
      return request((await replace(pass)).headers);
    }
  };
}
