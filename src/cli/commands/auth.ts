import { Argument, type Command } from 'commander';
import type { AuthOptions } from '../../pipeline/auth.js';
import { examples, withCommonFlags } from '../flags.js';
import type { Host } from '../host.js';
import type { CommonFlags, Start } from '../job.js';

interface Flags extends CommonFlags {
  readonly force?: boolean;
}

const EXAMPLES = examples({
  'Sign in, in the browser if that is needed': 'spendsheet auth',
  'Ask Google whether the sign-in still works (exit 1 if not)': 'spendsheet auth status',
  'Revoke the saved sign-in, and delete it': 'spendsheet auth logout',
});

export const addAuthCommand: (program: Command, start: Start, host: Host) => void = (
  program,
  start,
) => {
  const command = program
    .command('auth')
    .description('sign in to Google, show the status, or sign out')
    .addArgument(
      new Argument('[action]', 'what to do')
        .choices(['login', 'status', 'logout'])
        .default('login'),
    )
    .option('--force', 'ask for consent again, as when changing to another Google account');
  withCommonFlags(command)
    .addHelpText('after', EXAMPLES)
    .action((action: AuthOptions['action'], flags: Flags) =>
      start(flags, async (context) => {
        const { manageSignIn } = await import('../../pipeline/auth.js');
        return manageSignIn({ ...flags, action }, context);
      }),
    );
};
