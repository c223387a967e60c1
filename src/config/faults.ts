import type { z } from 'zod';
import { UsageError } from '../model/errors.js';
import { count, oneLine } from '../model/wording.js';

export type KeyPath = readonly PropertyKey[];

export interface Fault {
  readonly path: KeyPath;
  /** Follows the key's name. */
  readonly message: string;
}

const MOST_FAULTS_SHOWN = 50;

const KINDS: Readonly<Record<string, string>> = {
  string: 'a single value',
  boolean: 'true or false',
  array: 'a list, each item after "- " or all inside [ ]',
  tuple: 'a list, each item after "- " or all inside [ ]',
  object: 'a mapping of "key: value" lines, indented under it',
  record: 'a mapping of "key: value" lines, indented under it',
};

/** Plain words for zod's own messages. None quotes the value, which may be a secret. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing. Add it.';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? issue.expected}.`;
    case 'invalid_value':
      return `must be one of: ${issue.values.join(', ')}.`;
    case 'too_small':
      return `needs at least ${count(Number(issue.minimum), 'item')}.`;
    case 'too_big':
      return `takes at most ${count(Number(issue.maximum), 'item')}.`;
    default:
      return undefined;
  }
}

export function faultsOf(issues: readonly z.core.$ZodIssue[], parent: KeyPath = []): Fault[] {
  return issues.flatMap((issue) => {
    const path = [...parent, ...issue.path];
    if (issue.code === 'unrecognized_keys') {
      const messages = issue.message.split('\n');
      return issue.keys.map((key, index) => ({
        path: [...path, key],
        message: messages[index] ?? '',
      }));
    }
    if (issue.code === 'invalid_key') return faultsOf(issue.issues, path);
    if (issue.code === 'invalid_union' && issue.errors.length > 0) {
      return faultsOf(issue.errors.find(isRightShape) ?? issue.errors.at(-1) ?? [], path);
    }
    return [{ path, message: issue.message }];
  });
}

/** Of a key's alternative forms, the one that the user was attempting. */
function isRightShape(issues: readonly z.core.$ZodIssue[]): boolean {
  return !issues.some(
    ({ code, path }) => path.length === 0 && (code === 'invalid_type' || code === 'invalid_value'),
  );
}

export function keyName(path: KeyPath): string {
  const parts = path.map((key) =>
    typeof key === 'number' ? `[${String(key)}]` : `.${String(key)}`,
  );
  return oneLine(parts.join('').slice(1)) || 'the file';
}

/** Every fault at once, in the order of the file. */
export function faultError(
  file: string,
  faults: readonly Fault[],
  lineOf: (path: KeyPath) => number,
): UsageError {
  const lines = faults
    .map((fault) => ({ ...fault, line: lineOf(fault.path) }))
    .sort((a, b) => a.line - b.line)
    .slice(0, MOST_FAULTS_SHOWN)
    .map(({ line, path, message }) => `${file}:${String(line)}: ${keyName(path)} ${message}`);
  if (faults.length === 1) return new UsageError(lines.join());
  const cut = faults.length > lines.length ? `; the first ${String(lines.length)}` : '';
  return new UsageError(
    [`${file} has ${count(faults.length, 'fault')}${cut}:`, ...lines].join('\n'),
  );
}
