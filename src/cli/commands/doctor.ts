import type { Command } from 'commander';
import { examples, nonEmpty, withCommonFlags } from '../flags.js';
import type { CommonFlags, Start } from '../job.js';

interface Flags extends CommonFlags {
  readonly outDir?: string;
  readonly taggedaccounts?: boolean;
}

const EXAMPLES = examples({
  'Check accounts.yaml, each source and each output': 'spendsheet doctor',
});

export function addDoctorCommand(program: Command, start: Start): void {
  const command = program
    .command('doctor')
    .summary('check the configuration, each source and each output')
    .description(
      'Checks the configuration, and each source and output with the cheapest call there is. It changes nothing, and exits 1 if a check fails.',
    )
    .option('--out-dir <folder>', 'where files will go (default: here)', nonEmpty)
    .option('--taggedaccounts', 'also check what this flag needs');
  withCommonFlags(command)
    .addHelpText('after', EXAMPLES)
    .action((flags: Flags) =>
      start(flags, async (context, terminal) => {
        const { examine } = await import('../../pipeline/doctor.js');
        const options = { ...flags, taggedAccounts: flags.taggedaccounts };
        return examine({ ...options, display: terminal.stdout }, context);
      }),
    );
}
