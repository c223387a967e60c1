/** A step that the user can watch. */
export interface Task {
  /** Shown on a terminal only. */
  update(text: string): void;
  /** Ends the step; `text` becomes a line of the log. */
  finish(text?: string): void;
}

/** What every part of a run gets from outside: the clock, the log and the way to stop. */
export interface RunContext {
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
  /** How long one request may take. */
  readonly timeoutMs: number;
  /** Whether a person is there to answer: a terminal, and not `CI`. */
  readonly interactive: boolean;
  now(): Date;
  /** Rejects when the run is stopped. */
  sleep(ms: number): Promise<void>;
  /** A line on standard error. */
  info(message: string): void;
  /** A line on standard error, under `-debug` only. */
  debug(message: string): void;
  task(label: string): Task;
  /** Text on standard output. */
  print(text: string | Uint8Array): Promise<void>;
  /** From now on, `redact` and every message hide this value. */
  keepSecret(value: string): void;
  redact(text: string): string;
  /** Counts one request that AWS Cost Explorer charges for. */
  countPaidRequest(): void;
  paidRequests(): number;
}
