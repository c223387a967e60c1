import { type Command, InvalidArgumentError, Option } from 'commander';
import { COST_TYPES } from '../model/cost-type.js';
import { LIMITS } from '../model/limits.js';
import { type Month, monthOf, monthRange, parseMonth } from '../model/month.js';
import type { Host } from './host.js';

export function withCommonFlags(command: Command): Command {
  return command
    .option('--accounts <file>', 'the configuration (default: accounts.yaml)', nonEmpty)
    .option(
      '--timeout <seconds>',
      'how long one request may take (default: 180)',
      wholeNumber(1, 86_400),
    )
    .option('--debug', 'log each request, without secrets');
}

/** `-month`, as a list of months. */
export function monthOption(host: Host, description: string): Option {
  return new Option('--month <month>', description).argParser((text) =>
    parseMonths(text, host.now?.() ?? new Date()),
  );
}

export function costTypeOption(): Option {
  return new Option('--costtype <type>', `${COST_TYPES.join(', ')} (default: the first)`).argParser(
    oneOf(COST_TYPES),
  );
}

export function fromOption(): Option {
  const description =
    'billing files in place of the configured sources: a file, folder, glob or s3:// path; repeatable';
  return new Option('--from <path>', description).argParser(repeatable);
}

export function parseMonths(text: string, now: Date): Month[] {
  const ends = text.split('..').map(parseMonth);
  const [first, last] = [ends[0], ends.at(-1)];
  if (!first || !last || ends.length > 2) {
    throw new InvalidArgumentError('Write a month as 2024-08, or a range as 2024-01..2024-08.');
  }
  if (first > last)
    throw new InvalidArgumentError(`Put the earlier month first: ${last}..${first}.`);
  if (last > monthOf(now)) {
    throw new InvalidArgumentError(
      `${last} is in the future. The newest month is ${monthOf(now)}.`,
    );
  }
  const months = monthRange(first, last);
  if (months.length > LIMITS.months) {
    throw new InvalidArgumentError(
      `The limit is ${String(LIMITS.months)} months in a run. Split the range.`,
    );
  }
  return months;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${String(least)} to ${String(most)}.`);
  };
}

/** Accepts any letter case. */
export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((name) => name.toLowerCase() === text.trim().toLowerCase());
    if (!choice) throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
    return choice;
  };
}

/** A comma list, which may also be given several times. */
export function listOf<Item>(
  parse: (text: string) => Item,
): (text: string, earlier?: Item[]) => Item[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map(parse)];
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(text)];
}

/** An unset shell variable gives an empty argument, which must not pass for a default. */
export function nonEmpty(text: string): string {
  if (text === '') throw new InvalidArgumentError('It must not be empty.');
  return text;
}

/** Help text: each task, then its command line. */
export function examples(tasks: Readonly<Record<string, string>>): string {
  const lines = Object.entries(tasks).map(([task, line]) => `  ${task}:\n    ${line}`);
  return `\nExamples:\n${lines.join('\n')}`;
}
