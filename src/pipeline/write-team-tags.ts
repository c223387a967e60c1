import { type ExitCode, UsageError } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';

export const writeTeamTags: (
  options: { readonly accounts: string | undefined; readonly preview: boolean },
  context: RunContext,
) => Promise<ExitCode> = () => Promise.reject(new UsageError('-awswritetags is not available.'));
