import { text } from 'node:stream/consumers';
import { RunError } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';
import { lineTooLong } from './records.js';
import { unzipped, type ZipMember } from './zip.js';

export const WORKBOOK = 'xl/workbook.xml';

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[0-6]|5[0-8])$/;
const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];
const DAY_SECONDS = 86_400;

function unescaped(xml: string): string {
  return xml.replace(
    /&(#x?)?(\w+);|_x(000[9AD])_/g,
    (all, numeric?: string, name?: string, control?: string) => {
      if (!numeric && !control) return ENTITIES.get(name ?? '') ?? all;
      const code = parseInt(control ?? name ?? '', numeric === '#' ? 10 : 16);
      return code <= 0x10ffff ? String.fromCodePoint(code) : all;
    },
  );
}

const PATTERNS = new Map<string, RegExp>();

/** The attributes and the content of each element of this name. None of ours nests in itself. */
function elements(xml: string, name: string): { attributes: string; content: string }[] {
  const pattern =
    PATTERNS.get(name) ??
    new RegExp(`<(?:\\w+:)?${name}(\\s[^>]*?)?(?:/>|>([^]*?)</(?:\\w+:)?${name}>)`, 'g');
  PATTERNS.set(name, pattern);
  return [...xml.matchAll(pattern)].map(([, attributes = '', content = '']) => ({
    attributes,
    content,
  }));
}

function attribute({ attributes }: { attributes: string }, name: string): string {
  const found = [...attributes.matchAll(/(\w+)=(["'])(.*?)\2/g)].find(([, own]) => own === name);
  return unescaped(found?.[3] ?? '');
}

/** Without the reading aids that Japanese text carries. */
const textOf = (xml: string) =>
  elements(xml.replace(/<rPh\b[^]*?<\/rPh>/g, ''), 't')
    .map(({ content }) => unescaped(content))
    .join('');

async function part(path: string, members: readonly ZipMember[], name: string): Promise<string> {
  const member = members.find((own) => own.name.toLowerCase() === name.toLowerCase());
  return member ? text(unzipped(path, member)) : '';
}

export async function sheetsOf(path: string, members: readonly ZipMember[]) {
  const links = elements(await part(path, members, 'xl/_rels/workbook.xml.rels'), 'Relationship');
  return elements(await part(path, members, WORKBOOK), 'sheet').map((sheet) => {
    const link = links.find((own) => attribute(own, 'Id') === attribute(sheet, 'id'));
    const target = link && attribute(link, 'Target').replace(/^\/?(xl\/)?/, 'xl/');
    const member = members.find(({ name }) => name === target);
    if (!member) throw new RunError('the workbook lacks one of its sheets. Save it again.');
    return { name: attribute(sheet, 'name'), member };
  });
}

async function cellReader(path: string, members: readonly ZipMember[]) {
  const strings = elements(await part(path, members, 'xl/sharedStrings.xml'), 'si').map(
    ({ content }) => textOf(content),
  );
  const styles = await part(path, members, 'xl/styles.xml');
  const ownDates = elements(styles, 'numFmt')
    .filter((format) =>
      /[dy]/i.test(attribute(format, 'formatCode').replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')),
    )
    .map((format) => attribute(format, 'numFmtId'));
  const isDate = elements(elements(styles, 'cellXfs')[0]?.content ?? '', 'xf')
    .map((style) => attribute(style, 'numFmtId'))
    .map((id) => BUILT_IN_DATES.test(id) || ownDates.includes(id));
  const epochMs = /date1904="(1|true)"/.test(await part(path, members, WORKBOOK))
    ? Date.UTC(1904, 0, 1)
    : Date.UTC(1899, 11, 30);

  return (cell: { attributes: string; content: string }): string => {
    const type = attribute(cell, 't');
    if (type === 'inlineStr') return textOf(cell.content);
    const value = unescaped(elements(cell.content, 'v')[0]?.content ?? '');
    // A formula that was never worked out must not pass for an empty cell.
    if (!value)
      return type === 'str'
        ? ''
        : elements(cell.content, 'f')
            .map(({ content }) => `=${unescaped(content)}`)
            .join('');
    if (type === 's') return strings[Number(value)] ?? '';
    if (type === 'b') return String(value === '1');
    const number = Number(value);
    if ((type && type !== 'n') || !Number.isFinite(number)) return value;
    if (isDate[Number(attribute(cell, 's'))] && number >= 0 && number < 1e6) {
      return new Date(epochMs + Math.round(number * DAY_SECONDS) * 1000).toISOString();
    }
    // A sheet keeps 15 digits, so a longer id shows as rounded. A fourth decimal rules out thousands.
    return Math.abs(number) >= 1e15
      ? number.toExponential()
      : String(number).replace(/\.\d{3}$/, '$&0');
  };
}

function columnNumber(reference: string): number {
  const letters = /^[A-Z]*/.exec(reference)?.[0].match(/./g) ?? [];
  return Math.min(
    letters.reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0),
    MOST_COLUMNS,
  );
}

/** A sheet as CSV, with each row on the line of its number. */
export async function* sheetAsCsv(
  path: string,
  members: readonly ZipMember[],
  sheet: ZipMember,
): AsyncGenerator<string> {
  const read = await cellReader(path, members);
  const decoder = new TextDecoder();
  let [pending, lines, width] = ['', 0, 0];
  for await (const chunk of unzipped(path, sheet)) {
    pending += decoder.decode(chunk, { stream: true });
    const last = [...pending.matchAll(/<\/(\w+:)?row>/g)].at(-1);
    const end = last ? last.index + last[0].length : 0;
    let csv = '';
    for (const row of elements(pending.slice(0, end), 'row')) {
      const cells: (string | undefined)[] = [];
      let column = 0;
      for (const cell of elements(row.content, 'c')) {
        column = columnNumber(attribute(cell, 'r')) || column + 1;
        const value = read(cell).replace(/[\r\n]+/g, ' ');
        if (value) cells[column - 1] = `"${value.replaceAll('"', '""')}"`;
      }
      const skipped = Math.max(0, Math.min(Number(attribute(row, 'r')), MOST_ROWS) - lines - 1);
      lines += skipped + 1;
      cells.length = width = Math.max(width, cells.length);
      csv += `${'\n'.repeat(skipped)}${cells.join(',')}\n`;
    }
    pending = pending.slice(end);
    if (pending.length > LIMITS.lineBytes) throw lineTooLong(`row ${String(lines + 1)}`);
    yield csv;
  }
}
