import { codeOf, messageOf, RunError } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';

/** Why a failed attempt is worth another. */
export interface Setback {
  /** `throttled` is waited out for over a minute, as quotas refill by the minute. */
  readonly kind: 'throttled' | 'transient';
  /** A few words for the log: `HTTP 503`. */
  readonly reason: string;
  /** The wait that the server asked for. */
  readonly waitMs?: number | undefined;
}

export interface RetryOptions {
  /** The source or sink, for the log. */
  readonly label: string;
  /** Judges the service's own errors. Dropped connections and time-outs are known already. */
  readonly setbackOf: (error: unknown) => Setback | undefined;
}

const BACK_OFF = {
  throttled: { attempts: 8, firstWaitMs: 1000 },
  transient: { attempts: 5, firstWaitMs: 500 },
} as const;
const LONGEST_BACK_OFF_MS = 30_000;
const LONGEST_STATED_WAIT_MS = 600_000;

const CONNECTION_FAULTS = new Set([
  'ECONNRESET',
  'ECONNREFUSED',
  'ECONNABORTED',
  'EPIPE',
  'ETIMEDOUT',
  'EAI_AGAIN',
  'ENETUNREACH',
  'EHOSTUNREACH',
  'ERR_STREAM_PREMATURE_CLOSE',
]);

export class RequestTimeout extends RunError {
  constructor(timeoutMs: number) {
    super(`no answer within ${String(timeoutMs / 1000)} s (--timeout sets this limit)`);
  }
}

/** The setback that an HTTP status stands for, if any. */
export function setbackOfStatus(status: number | undefined, waitMs?: number): Setback | undefined {
  const reason = `HTTP ${String(status)}`;
  if (status === 429) return { kind: 'throttled', reason, waitMs };
  const passing = status !== undefined && [408, 500, 502, 503, 504].includes(status);
  return passing ? { kind: 'transient', reason, waitMs } : undefined;
}

/** Reads a `Retry-After` value: seconds, or an HTTP date. */
export function statedWaitMs(header: string | undefined, now: Date): number | undefined {
  if (!header?.trim()) return undefined;
  const seconds = Number(header);
  const waitMs = Number.isNaN(seconds) ? Date.parse(header) - now.getTime() : seconds * 1000;
  return Number.isNaN(waitMs) ? undefined : Math.max(0, waitMs);
}

/** The setback behind a time-out or a broken connection, however deep a client wrapped it. */
export function connectionSetback(error: unknown): Setback | undefined {
  if (error instanceof RequestTimeout) return { kind: 'transient', reason: 'no answer in time' };
  const code = codeOf(error);
  if (code && CONNECTION_FAULTS.has(code)) return { kind: 'transient', reason: code };
  return error instanceof Error && error.cause ? connectionSetback(error.cause) : undefined;
}

/**
 * The one retry policy: bounded back-off with jitter, the server's stated wait, a time limit on
 * each attempt, and Ctrl-C. Switch a client's own retries off. The last error is thrown as it is.
 */
export async function withRetry<Result>(
  context: RunContext,
  { label, setbackOf }: RetryOptions,
  attempt: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await withinTimeLimit(context, attempt);
    } catch (error) {
      context.signal.throwIfAborted();
      const setback = setbackOf(error) ?? connectionSetback(error);
      if (!setback || attempts >= BACK_OFF[setback.kind].attempts) throw error;
      if ((setback.waitMs ?? 0) > LONGEST_STATED_WAIT_MS) throw error;
      const waitMs = waitBefore(attempts, setback);
      context.debug(`${label}: ${messageOf(error)}`);
      context.info(`${label}: ${setback.reason}; trying again in ${(waitMs / 1000).toFixed(1)} s`);
      await context.sleep(waitMs);
    }
  }
}

function waitBefore(attempts: number, { kind, waitMs = 0 }: Setback): number {
  const backOff = Math.min(BACK_OFF[kind].firstWaitMs * 2 ** (attempts - 1), LONGEST_BACK_OFF_MS);
  return Math.round(Math.max(waitMs, backOff) + (Math.random() * backOff) / 4);
}

/** Gives up on the attempt when its time is over, even if the client ignores the signal. */
async function withinTimeLimit<Result>(
  context: RunContext,
  attempt: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  context.signal.throwIfAborted();
  const controller = new AbortController();
  const stopped = new Promise<never>((_, reject) => {
    controller.signal.addEventListener('abort', () => {
      reject(controller.signal.reason as Error);
    });
  });
  const interrupt = () => {
    controller.abort(context.signal.reason);
  };
  const timer = setTimeout(() => {
    controller.abort(new RequestTimeout(context.timeoutMs));
  }, context.timeoutMs);
  context.signal.addEventListener('abort', interrupt);
  try {
    return await Promise.race([stopped, attempt(controller.signal)]);
  } finally {
    clearTimeout(timer);
    context.signal.removeEventListener('abort', interrupt);
  }
}
