import { setTimeout as delay } from 'node:timers/promises';
import type { RunContext } from './context.js';

const DEFAULT_TIMEOUT_SECONDS = 180;

// Hiding anything shorter would blank out parts of ordinary words and figures.
const SHORTEST_SECRET = 6;

export interface ContextOptions {
  readonly signal?: AbortSignal | undefined;
  readonly timeoutMs?: number | undefined;
  readonly interactive?: boolean;
  readonly debug?: boolean | undefined;
  readonly now?: (() => Date) | undefined;
  readonly sleep?: ((ms: number) => Promise<void>) | undefined;
  readonly log?: ((line: string) => void) | undefined;
  /** Shows the steps under way; an empty list clears the display. */
  readonly showProgress?: (steps: readonly string[]) => void;
  readonly print?: RunContext['print'];
}

/** With no options, a context that is silent and runs on the real clock. */
export function createContext(options: ContextOptions = {}): RunContext {
  const signal = options.signal ?? new AbortController().signal;
  const secrets = new Set<string>();
  const steps = new Map<symbol, string>();
  let paidRequests = 0;

  const redact = (text: string) =>
    [...secrets]
      .sort((a, b) => b.length - a.length)
      .reduce((safe, secret) => safe.replaceAll(secret, '[hidden]'), text);
  const info = (message: string) => options.log?.(redact(message));
  const showSteps = () => options.showProgress?.([...steps.values()].map(redact));

  return {
    signal,
    timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_SECONDS * 1000,
    interactive: options.interactive ?? false,
    now: options.now ?? (() => new Date()),
    sleep: options.sleep ?? ((ms) => delay(ms, undefined, { signal })),
    info,
    debug(message) {
      if (options.debug) info(`debug: ${message}`);
    },
    task(label) {
      const id = Symbol(label);
      steps.set(id, label);
      showSteps();
      return {
        update(text) {
          if (steps.has(id)) steps.set(id, `${label} (${text})`);
          showSteps();
        },
        finish(text) {
          steps.delete(id);
          showSteps();
          if (text) info(text);
        },
      };
    },
    print: options.print ?? (() => Promise.resolve()),
    keepSecret(value) {
      if (value.length < SHORTEST_SECRET) return;
      secrets.add(value).add(new URLSearchParams({ v: value }).toString().slice(2));
    },
    redact,
    countPaidRequest() {
      paidRequests++;
    },
    paidRequests: () => paidRequests,
  };
}
