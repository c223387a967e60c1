import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addAuthCommand } from './commands/auth.js';
import { addCategoriesCommand } from './commands/categories.js';
import { addDoctorCommand } from './commands/doctor.js';
import { addExportCommand } from './commands/export.js';
import { addInitCommand } from './commands/init.js';
import { addQueryCommand } from './commands/query.js';
import { addTagsCommand } from './commands/tags.js';
import { addWorkbookCommand } from './commands/workbook.js';
import type { Host } from './host.js';
import type { Start } from './job.js';

export function createProgram(host: Host, start: Start): Command {
  const program = new Command('spendsheet')
    .description('A month of cloud bills as one sheet that finance can sign.')
    .version(packageVersion(), '--version', 'print the version')
    .helpOption('-h, --help', 'show this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => host.stdout.write(text),
      writeErr: (text) => host.stderr.write(text),
      getOutHelpWidth: () => Math.min(host.stdout.columns ?? 100, 100),
    });

  const exportCommand = addExportCommand(program, start, host);
  for (const add of [
    addInitCommand,
    addDoctorCommand,
    addQueryCommand,
    addTagsCommand,
    addCategoriesCommand,
    addWorkbookCommand,
    addAuthCommand,
  ]) {
    add(program, start, host);
  }
  // Most runs name no command, so the first page of help is the default command's too.
  program.addHelpText('after', () => {
    host.stdout.write('\n');
    exportCommand.outputHelp();
    return '';
  });
  return program;
}

function packageVersion(): string {
  const manifest = JSON.parse(
    readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
  ) as { version: string };
  return manifest.version;
}
