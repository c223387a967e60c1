import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { explainFileError } from '../disk/file-errors.js';
import { codeOf, UsageError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';

/** The configuration's text, from UTF-8 or UTF-16, with LF line ends. */
export async function readConfigText(file: string): Promise<string> {
  const bytes = await buffer(createReadStream(file, { end: LIMITS.configBytes })).catch(
    (error: unknown) => {
      throw new UsageError(
        codeOf(error) === 'ENOENT'
          ? `cannot find ${file}. Name it with -accounts, make one with "spendsheet init", or read billing files with --from.`
          : `cannot read ${file}: ${explainFileError(error)}`,
      );
    },
  );
  if (bytes.length > LIMITS.configBytes) {
    const limit = String(LIMITS.configBytes / 2 ** 20);
    throw new UsageError(
      `${file} is over the limit of ${limit} MiB. Check that it is the configuration file.`,
    );
  }
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
  const damaged = text.indexOf('\ufffd');
  if (damaged >= 0) {
    const line = String(text.slice(0, damaged).split('\n').length);
    throw new UsageError(
      `${file}:${line}: this line is not UTF-8 or UTF-16 text. Save the file as UTF-8.`,
    );
  }
  return text;
}

function encodingOf([first, second]: Uint8Array): string {
  // With no byte-order mark, UTF-16 shows in the zero half of the first character.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}
