import type { HttpReply } from '../../network/http.js';
import { type Setback, setbackOfStatus, statedWaitMs } from '../../network/retry.js';
import type { RunContext } from '../../runtime/context.js';

/** A tenant's allowance of queries, which all its scopes share. */
export interface Quota {
  spend<Reply extends HttpReply>(request: () => Promise<Reply>): Promise<Reply>;
  /** What is left of this hour's allowance belongs to the months being reported. */
  isLow(): boolean;
}

const AT_ONCE = 3;
const REMAINING_HEADER = 'x-ms-ratelimit-microsoft.costmanagement-qpu-remaining';
const REFILL_MS = { QueriesPerMin: 60_000, QueriesPer10Sec: 10_000 };
const HOURLY_RESERVE = 150;
const UNSTATED_WAIT_MS = 20_000;

/** Each reply says how much allowance is left, so the run pauses before Azure has to refuse. */
export function createQuota(context: RunContext): Quota {
  const limiter = import('p-limit').then(({ default: pLimit }) => pLimit(AT_ONCE));
  let latest = { header: '', at: 0 };
  let pause = Promise.resolve();
  const remaining = (window: string) =>
    Number(new RegExp(`${window}:\\s*(\\d+)`, 'i').exec(latest.header)?.[1] ?? Infinity);
  let hourly = Infinity;

  function pauseIfSpent(): Promise<void> {
    const [, refillMs = 0] =
      Object.entries(REFILL_MS).find(([window]) => remaining(window) < AT_ONCE) ?? [];
    const waitMs = latest.at + refillMs - context.now().getTime();
    if (refillMs > 0 && waitMs > 0) {
      latest = { header: '', at: 0 };
      context.info(`azure: waiting ${(waitMs / 1000).toFixed(0)} s for the query quota to refill`);
      pause = context.sleep(waitMs);
    }
    return pause;
  }

  return {
    spend: async (request) =>
      (await limiter)(async () => {
        await pauseIfSpent();
        const reply = await request();
        latest = { header: reply.headers[REMAINING_HEADER] ?? '', at: context.now().getTime() };
        hourly = remaining('QueriesPerHour');
        return reply;
      }),
    isLow: () => hourly < HOURLY_RESERVE,
  };
}

/** Each of Cost Management's limits states its wait in a header of its own; the longest holds. */
export function setbackOf({ status, headers }: HttpReply, now: Date): Setback | undefined {
  const waits = Object.entries(headers).flatMap(([name, value]) =>
    name.endsWith('retry-after') ? (statedWaitMs(value, now) ?? []) : [],
  );
  const unstated = status === 429 ? UNSTATED_WAIT_MS : undefined;
  return setbackOfStatus(status, waits.length > 0 ? Math.max(...waits) : unstated);
}
