/** `1 account`, `3 accounts`. */
export function count(number: number, singular: string, plural = `${singular}s`): string {
  return `${String(number)} ${number === 1 ? singular : plural}`;
}

/** `a, b and c`; beyond `most` items, `a, b and 7 more`. */
export function listed(items: readonly string[], most = Infinity): string {
  const shown =
    items.length > most ? [...items.slice(0, most), `${String(items.length - most)} more`] : items;
  const head = shown.slice(0, -1).join(', ');
  return [head, ...shown.slice(-1)].filter(Boolean).join(' and ');
}

/** Text from a bill or a server, made safe for one line of a terminal or a report. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}
