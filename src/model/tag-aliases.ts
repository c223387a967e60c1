/** Other spellings of tag keys and values, each under the one to show. */
export interface TagAliases {
  readonly keys?: Readonly<Record<string, readonly string[]>> | undefined;
  /** By key, as that is spelled after `keys`. */
  readonly values?:
    Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> | undefined;
}

type Tags = ReadonlyMap<string, string>;

/** Gives a function that respells a line's tags. Aliases match exactly, letter case included. */
export function tagRespeller({ keys = {}, values = {} }: TagAliases = {}): (tags: Tags) => Tags {
  const keyFor = inverted(keys);
  const valueFor = new Map(
    Object.entries(values).map(([key, aliases]) => [key, inverted(aliases)]),
  );
  return (tags) => {
    const respelled = new Map<string, string>();
    for (const [written, value] of tags) {
      const key = keyFor.get(written) ?? written;
      // Where a resource has both spellings of a key, the right one wins.
      if (key !== written && tags.has(key)) continue;
      respelled.set(key, valueFor.get(key)?.get(value) ?? value);
    }
    return respelled;
  };
}

function inverted(aliases: Readonly<Record<string, readonly string[]>>): Map<string, string> {
  return new Map(
    Object.entries(aliases).flatMap(([name, others]) => others.map((other) => [other, name])),
  );
}
