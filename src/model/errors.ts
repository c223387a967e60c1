export const EXIT = { done: 0, failed: 1, usage: 2, attention: 3, interrupted: 130 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** The run cannot go on (exit 1). The message says where, what, and what to do next. */
export class RunError extends Error {
  override readonly name: string = 'RunError';
}

/** Bad flags or configuration (exit 2). */
export class UsageError extends RunError {
  override readonly name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or network error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const hasCode = typeof error === 'object' && error !== null && 'code' in error;
  return hasCode && typeof error.code === 'string' ? error.code : undefined;
}
