import type { AccountRef } from './account.js';
import type { Money } from './money.js';

/** An `error` makes the run exit 3; a `warning` does so under `--strict`; a `note` never does. */
export const SEVERITIES = ['error', 'warning', 'note'] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Finding {
  /** Stable and kebab-case, for scripts to match on. */
  readonly code: string;
  readonly severity: Severity;
  readonly source?: string | undefined;
  readonly account?: AccountRef | undefined;
  readonly money?: Money | undefined;
  /** What was found, and what to do about it. */
  readonly message: string;
}
