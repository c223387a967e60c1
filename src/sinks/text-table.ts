import { displayText, type Table } from '../model/table.js';
import { oneLine } from '../model/wording.js';

const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u303f\u30fc\uff01-\uff60]/gu;

/** A header line, a rule and a line for each row, with text to the left and figures to the right. */
export function textTable({ columns, rows }: Table): string[] {
  const grid = [columns.map(({ name }) => name), ...rows.map((row) => row.map(displayText))].map(
    (row) => row.map(oneLine),
  );
  const widths = columns.map((_, index) =>
    grid.reduce((most, row) => Math.max(most, widthOf(row[index] ?? '')), 0),
  );
  const [header = '', ...body] = grid.map((row) =>
    row
      .map((text, index) => {
        const padding = ' '.repeat((widths[index] ?? 0) - widthOf(text));
        const kind = columns[index]?.kind;
        return kind === 'text' || kind === 'date' ? text + padding : padding + text;
      })
      .join('  ')
      .trimEnd(),
  );
  return [header, widths.map((width) => '─'.repeat(width)).join('  '), ...body];
}

/** Breaks a sentence at spaces into lines of at most `width` columns, where its words allow. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(`${last} ${word}`) <= width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return text
    .replace(/\p{Mark}/gu, '')
    .replace(WIDE, '  ')
    .replace(/./gu, ' ').length;
}
