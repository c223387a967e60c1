import { UsageError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import type { Fault, KeyPath } from './faults.js';

const VARIABLE = /\$?\$\{([A-Za-z_]\w*)\}/g;
const SECRET_KEYS = new Set<PropertyKey>(['api_key', 'api_key_pair', 'access_token', 'webhook']);
// A bare "aws:" switches the section on with its defaults, as a bare tag key does its rule.
const BARE_KEYS_COUNT_UNDER = new Set(['configuration', 'configuration.tags.policy']);
// Stands in for a secret that this run will not use; shaped to pass as a key or as an address.
const UNUSED_SECRET = 'unset.invalid';

export interface Secret {
  readonly path: KeyPath;
  readonly value: string;
  /** Typed into the file, not taken from a variable. */
  readonly literal: boolean;
}

export interface Expansion {
  readonly value: unknown;
  readonly faults: readonly Fault[];
  readonly secrets: readonly Secret[];
}

/**
 * Copies a YAML value with `${VARIABLE}` filled in and keys that have no value left out.
 * A secret in one of the `idleSections` may be unset.
 */
export function expand(
  document: unknown,
  file: string,
  isIdleSection: (name: string) => boolean,
): Expansion {
  const faults: Fault[] = [];
  const secrets: Secret[] = [];
  let values = 0;
  let characters = 0;

  function fill(written: string, path: KeyPath): string {
    const isSecret = path[0] === 'configuration' && path.some((key) => SECRET_KEYS.has(key));
    const value = written.replace(VARIABLE, (match, name: string) => {
      if (match.startsWith('$$')) return match.slice(1);
      const found = process.env[name];
      if (found) return found;
      if (isSecret && isIdleSection(String(path[1]))) return UNUSED_SECRET;
      faults.push({
        path,
        message: `needs the environment variable ${name}, which is not set. Set it and run again.`,
      });
      return match;
    });
    if (isSecret) secrets.push({ path, value: value.trim(), literal: value === written });
    return value;
  }

  function copy(value: unknown, path: KeyPath): unknown {
    if (typeof value === 'string') characters += value.length;
    if (
      ++values > LIMITS.configValues ||
      characters > LIMITS.configBytes ||
      path.length > LIMITS.configDepth
    ) {
      throw new UsageError(
        `${file} is too large or too deep once its aliases are expanded (the limits are ` +
          `${String(LIMITS.configValues)} values and ${String(LIMITS.configDepth)} levels). Look for an alias that holds itself or many others.`,
      );
    }
    if (typeof value === 'string') return fill(value, path);
    if (Array.isArray(value)) return value.map((item, index) => copy(item, [...path, index]));
    if (typeof value !== 'object' || value === null) return value;
    const whenBare = BARE_KEYS_COUNT_UNDER.has(path.join('.')) ? {} : undefined;
    const entries = Object.entries(value as Record<string, unknown>).flatMap(([key, item]) => {
      const given = item ?? whenBare;
      const keyPath = [...path, key];
      if (key === '__proto__')
        faults.push({ path: keyPath, message: 'cannot be used as a name. Choose another.' });
      return given === undefined ? [] : [[fill(key, path.slice(0, 1)), copy(given, keyPath)]];
    });
    return Object.fromEntries(entries);
  }

  return { value: copy(document, []), faults, secrets };
}
