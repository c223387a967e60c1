import { parse } from 'csv-parse/sync';
import { LIMITS } from '../../../model/limits.js';
import { csvOptions, decoded, lineTooLong, type TextFile } from './records.js';

const HEAD_CHARACTERS = 60_000;
const HEAD_RECORDS = 50;
const DELIMITERS = [',', ';', '\t', '|'];

/** The start of a file: enough for its title rows, its header and some lines. */
export async function readHead(file: TextFile): Promise<string> {
  let text = '';
  let hasLine = false;
  for await (const chunk of decoded({ path: file.path, encoding: file.encoding })) {
    text += chunk;
    if (text.length >= HEAD_CHARACTERS && (hasLine || /^\s*[[{]/.test(text))) break;
    hasLine ||= /[\r\n]/.test(chunk);
    if (text.length > LIMITS.lineBytes) throw lineTooLong('line 1');
  }
  return text;
}

export interface Splitting {
  readonly delimiter: string;
  readonly rows: readonly (readonly string[])[];
  /** There are spaces after the delimiters. */
  readonly padded: boolean;
}

/** The first records under each delimiter that the text has, the most frequent first. */
export function* splittings(head: string): Generator<Splitting> {
  const counted = DELIMITERS.map((delimiter) => ({
    delimiter,
    cells: head.split(delimiter).length,
  }));
  for (const { delimiter, cells } of counted.sort((a, b) => b.cells - a.cells)) {
    if (cells === 1) return;
    const options = { ...csvOptions(delimiter), to: HEAD_RECORDS, skip_records_with_error: true };
    yield {
      delimiter,
      rows: parse(head, options),
      padded: /^.*/.exec(head)?.[0].includes(`${delimiter} `) ?? false,
    };
  }
}
