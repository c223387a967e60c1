import {
  boolCoreTag,
  constructFromEvents,
  type Event,
  EVENT_ID,
  FAILSAFE_SCHEMA,
  getScalarValue,
  mergeTag,
  nullCoreTag,
  parseEvents,
  YAMLException,
} from 'js-yaml';
import { UsageError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import type { KeyPath } from './faults.js';

// No number tags: 012345678901 and 2024.10 must stay as they were typed.
const SCHEMA = FAILSAFE_SCHEMA.withTags(nullCoreTag, boolCoreTag, mergeTag);

const UNQUOTED = 'a value starts with * or !, and is no known alias or tag';

export interface YamlDocument {
  readonly value: unknown;
  /** The line of the key, or of its nearest parent that the file has. */
  readonly lineOf: (path: KeyPath) => number;
}

export function parseYaml(source: string, file: string): YamlDocument {
  // The parser holds every value at once, so they are counted, roughly, by what separates them.
  if (source.split(/[\n,[{]|[-:?] /, LIMITS.configValues + 1).length > LIMITS.configValues) {
    throw new UsageError(
      `${file} is too large: the limit is ${String(LIMITS.configValues)} values. Check that it is the configuration file.`,
    );
  }
  try {
    const events = parseEvents(source, { maxDepth: LIMITS.configDepth });
    const options = { source, schema: SCHEMA, maxAliases: LIMITS.configAliases };
    const [value, ...others] = constructFromEvents(events, options).filter(
      (document) => document !== null,
    );
    if (value === undefined)
      throw new UsageError(`${file} is empty. Run "spendsheet init" to start one.`);
    if (others.length > 0) {
      throw new UsageError(`${file} holds several YAML documents. Remove the "---" between them.`);
    }
    let lines: Map<string, number> | undefined;
    return { value, lineOf: (path) => nearestLine((lines ??= keyLines(source, events)), path) };
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    // The library's excerpt could show a secret, and so could the name of an alias or a tag.
    const reason = /\b(alias|tag)\b/.test(error.reason) ? UNQUOTED : error.reason;
    const line = String((error.mark?.line ?? 0) + 1);
    throw new UsageError(`${file}:${line}: this is not valid YAML: ${reason}. ${remedy(reason)}`);
  }
}

function remedy(reason: string): string {
  if (reason === UNQUOTED) return 'Put it in quotes.';
  if (reason.includes('duplicate')) return 'Merge the two entries, or rename one.';
  if (/maxDepth|maxAliases/.test(reason)) return 'Write it with less nesting and fewer aliases.';
  return 'Check the indentation (plain spaces, not tabs or no-break spaces), quotes and brackets on and above this line; inside { } or [ ], put "${VARIABLE}" in quotes.';
}

function nearestLine(lines: ReadonlyMap<string, number>, path: KeyPath): number {
  return (
    lines.get(path.join('\n')) ?? (path.length > 0 ? nearestLine(lines, path.slice(0, -1)) : 1)
  );
}

interface OpenCollection {
  readonly path: KeyPath;
  readonly isMapping: boolean;
  children: number;
  key: string;
}

function keyLines(source: string, events: readonly Event[]): Map<string, number> {
  const lines = new Map<string, number>();
  const open: OpenCollection[] = [];
  let line = 1;
  let scanned = 0;
  for (const event of events) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const offset =
      'valueStart' in event ? event.valueStart : 'start' in event ? event.start : event.anchorStart;
    for (; scanned < offset; scanned++) if (source[scanned] === '\n') line++;

    const parent = open.at(-1);
    if (parent?.isMapping && parent.children % 2 === 0 && event.type === EVENT_ID.SCALAR) {
      parent.key = getScalarValue(source, event);
    }
    const path = parent ? [...parent.path, parent.isMapping ? parent.key : parent.children] : [];
    if (parent) parent.children++;
    if (!lines.has(path.join('\n'))) lines.set(path.join('\n'), line);
    if (event.type === EVENT_ID.MAPPING || event.type === EVENT_ID.SEQUENCE) {
      open.push({ path, isMapping: event.type === EVENT_ID.MAPPING, children: 0, key: '' });
    }
  }
  return lines;
}
