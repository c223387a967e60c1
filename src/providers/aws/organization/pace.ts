import type { RunContext } from '../../../runtime/context.js';

export interface Rate {
  readonly perSecond: number;
  /** How many requests may go at once after a pause. */
  readonly burst: number;
}

/** Gives a function to await before each request, so that the requests keep to the rate. */
export function pacer({ perSecond, burst }: Rate, context: RunContext): () => Promise<void> {
  const intervalMs = Math.ceil(1000 / perSecond);
  let lastSent = -Infinity;
  let refilledAt = -Infinity;
  return async () => {
    const now = Math.max(context.now().getTime(), lastSent);
    refilledAt = Math.max(refilledAt, now) + intervalMs;
    lastSent = Math.max(now, refilledAt - burst * intervalMs);
    if (lastSent > now) await context.sleep(lastSent - now);
  };
}
