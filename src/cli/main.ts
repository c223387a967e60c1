import { CommanderError } from 'commander';
import { EXIT, type ExitCode } from '../model/errors.js';
import { withTwoDashes } from './dashes.js';
import type { Host } from './host.js';
import { createProgram } from './program.js';

/** Runs one command line. It never ends the process itself. */
export async function main(args: readonly string[], host: Host): Promise<ExitCode> {
  let exitCode: ExitCode = EXIT.done;
  const program = createProgram(host, async (flags, job) => {
    const { runJob } = await import('./run-job.js');
    exitCode = await runJob(host, flags, job);
  });
  try {
    await program.parseAsync(withTwoDashes(args, program), { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  }
}
