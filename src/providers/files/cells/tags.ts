/** The key as its owner wrote it: AWS puts `user:` or `user_` before those that are not its own. */
export function ownKey(key: string, provider: string): string {
  return provider === 'Amazon' ? key.replace(/^(resourceTags\/)?user[:_]/, '') : key;
}

const PYTHON_TOKEN = /"(?:[^"\\]|\\.)*"|'((?:[^'\\]|\\.)*)'|\b(None|True|False)\b/g;

function pythonAsJson(text: string): string {
  return text.replace(
    PYTHON_TOKEN,
    (token, quoted: string | undefined, word: string | undefined) => {
      if (word) return word === 'None' ? 'null' : word.toLowerCase();
      return quoted === undefined ? token : JSON.stringify(quoted.replace(/\\(['\\])/g, '$1'));
    },
  );
}

function parsed(text: string): unknown {
  const whole = /^[[{]/.test(text) ? text : `{${text}}`;
  for (const spelling of [whole, pythonAsJson(whole)]) {
    try {
      return JSON.parse(spelling);
    } catch {
      continue;
    }
  }
  return undefined;
}

function pairOf(item: unknown): unknown[] {
  if (Array.isArray(item)) return item;
  return typeof item === 'object' && item && 'key' in item
    ? [item.key, 'value' in item ? item.value : '']
    : [];
}

/**
 * The tags in a cell: a JSON object with or without its braces, or a list of keys and values, as
 * JSON or a Python literal. Undefined if it is none of these.
 */
export function readTags(text: string): [string, string][] | undefined {
  const tags = parsed(text);
  if (typeof tags !== 'object' || tags === null) return undefined;
  // BigQuery's console wraps a list in the name of its column.
  const list = 'labels' in tags && Array.isArray(tags.labels) ? tags.labels : tags;
  const pairs: unknown[][] = Array.isArray(list) ? list.map(pairOf) : Object.entries(list);
  return pairs.flatMap(([key, value]): [string, string][] =>
    typeof key !== 'string' || value === null || value === undefined
      ? []
      : [[key, typeof value === 'string' ? value : JSON.stringify(value)]],
  );
}
