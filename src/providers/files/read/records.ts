import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { RunError } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';

export interface TextFile {
  readonly path: string;
  /** Absent: UTF-8, with Windows-1252 for whatever is not. */
  readonly encoding: string | undefined;
  /** Called with the length of each run of bytes that is taken as Windows-1252. */
  readonly onGuess?: (bytes: number) => void;
}

export interface CsvRecord {
  readonly cells: readonly string[];
  /** Where it starts, counted from 1. */
  readonly line: number;
}

export async function readBytes(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** UTF-16 shows by its byte-order mark, or by the zero beside each Latin letter. */
export function markedEncoding([first, second, third, fourth]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && fourth === 0))
    return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (second && first === 0 && third === 0))
    return 'utf-16be';
  return undefined;
}

function forgivingDecode(bytes: Buffer, onGuess: TextFile['onGuess']): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const own = Buffer.from(run, 'latin1');
    if (isUtf8(own)) return own.toString();
    onGuess?.(own.length);
    // Without `stream`, some Node versions decode this as Latin-1, which has no euro sign.
    return new TextDecoder('windows-1252').decode(own, { stream: true });
  });
}

/** The text, without its byte-order mark. */
export async function* decoded({ path, encoding, onGuess }: TextFile): AsyncGenerator<string> {
  const start = (await readBytes(path, 0, 3)).equals(Buffer.from('\ufeff')) ? 3 : 0;
  const decoder = encoding ? new TextDecoder(encoding) : undefined;
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { start }) as AsyncIterable<Buffer>) {
    if (decoder) {
      yield decoder.decode(chunk, { stream: true });
      continue;
    }
    // A chunk may end inside a character, so its last one waits for the next chunk.
    const bytes = Buffer.concat([held, chunk]);
    const end = Math.max(
      bytes.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0),
      bytes.length - 4,
      0,
    );
    held = bytes.subarray(end);
    yield forgivingDecode(bytes.subarray(0, end), onGuess);
  }
  yield forgivingDecode(held, onGuess);
}

export function csvOptions(delimiter: string): Options {
  return {
    delimiter,

    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t',
    max_record_size: LIMITS.lineBytes,
  };
}

export function lineTooLong(where: string): RunError {
  return new RunError(
    `${where} is longer than the limit of ${String(LIMITS.lineBytes / 2 ** 20)} MiB. Look for a quote that is never closed.`,
  );
}

export async function* readRecords(
  file: TextFile,
  delimiter: string,
  signal: AbortSignal,
  usualWidth = 1,
): AsyncGenerator<CsvRecord> {
  const parser = parse({ ...csvOptions(delimiter), from: 2 });
  // The parser is slow on each row of another width than the first, which may be a title.
  const text = async function* () {
    yield `${delimiter.repeat(usualWidth - 1)}\n`;
    yield* decoded(file);
  };
  // A failure to read reaches the loop below through the parser.
  pipeline(Readable.from(text(), { signal }), parser, () => undefined);
  let line = 0;
  try {
    for await (const cells of parser as AsyncIterable<string[]>) {
      const record = { cells, line: line + 1 };
      line += cells.reduce(
        (lines, cell) => lines + (cell.includes('\n') ? cell.split('\n').length - 1 : 0),
        1,
      );
      yield record;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const where = `line ${String(Number(error.lines) - 1)}`;
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw lineTooLong(where);
    throw new RunError(
      error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? `it ends inside a quoted cell, at ${where}, so it is cut off or has a stray quote. Download it again.`
        : `${where} is not valid CSV (${error.message}). Download it again.`,
    );
  }
}

/** For the small reports that are not read as a table. */
export async function allRecords(
  file: TextFile,
  delimiter: string,
  signal: AbortSignal,
): Promise<CsvRecord[]> {
  if ((await stat(file.path)).size > LIMITS.replyBytes) {
    throw new RunError(
      `a report of this kind is read up to ${String(LIMITS.replyBytes / 2 ** 20)} MB. Export a summary, or FOCUS.`,
    );
  }
  const records: CsvRecord[] = [];
  for await (const record of readRecords(file, delimiter, signal)) records.push(record);
  return records;
}
