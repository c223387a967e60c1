import type { ExitCode } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';
import type { Display } from '../sinks/summary.js';
import type { Host } from './host.js';

export interface CommonFlags {
  readonly accounts?: string;
  readonly debug?: boolean;
  readonly timeout?: number;
}

export interface Terminal {
  readonly host: Host;
  readonly stdout: Display;
  readonly stderr: Display;
}

/** A command's work. It imports what it needs itself, so that `-help` loads none of it. */
export type Job = (context: RunContext, terminal: Terminal) => Promise<ExitCode>;

/** Runs a job, turning a thrown error into one message and an exit code. */
export type Start = (flags: CommonFlags, job: Job) => Promise<void>;
