/** Matches whole names without regard to case; `*` stands for any text. */
export function wildcardMatcher(pattern: string): (name: string) => boolean {
  const [first = '', ...middle] = pattern.toLowerCase().split('*');
  const last = middle.pop();
  return (written) => {
    const name = written.toLowerCase();
    if (last === undefined) return name === first;
    let position = first.length;
    for (const part of middle) {
      const found = name.indexOf(part, position);
      if (found < 0) return false;
      position = found + part.length;
    }
    return name.startsWith(first) && name.endsWith(last) && position <= name.length - last.length;
  };
}
