import type { Command, Option } from 'commander';

const LONG_FLAG = /^--?([a-z][a-z-]+)(?:=([^]*))?$/i;

/** Respells Go's flags for commander: `-month` as `--month`, and `-debug=true` as `--debug`. */
export function withTwoDashes(args: readonly string[], program: Command): string[] {
  const options = new Map(optionsOf(program).map((option) => [option.name(), option]));
  const respelled: string[] = [];
  let isValue = false;
  for (const [index, arg] of args.entries()) {
    if (arg === '--' && !isValue) return [...respelled, ...args.slice(index)];
    const [, name, value]: (string | undefined)[] = (isValue ? null : LONG_FLAG.exec(arg)) ?? [];
    const option = options.get(name ?? '');
    isValue = value === undefined && option?.required === true;

    if (name === undefined) respelled.push(arg);
    else if (value === undefined) respelled.push(`--${name}`);
    else if (!option?.isBoolean() || !/^(true|false|t|f|1|0)$/i.test(value))
      respelled.push(`--${name}=${value}`);
    else if (/^[t1]/i.test(value)) respelled.push(`--${name}`);
  }
  return respelled;
}

function optionsOf(command: Command): Option[] {
  return [...command.options, ...command.commands.flatMap(optionsOf)];
}
