import { explainFileError } from '../../../disk/file-errors.js';
import { codeOf, messageOf, RunError, UsageError } from '../../../model/errors.js';
import { oneLine } from '../../../model/wording.js';
import { CellError } from '../cells/text.js';
import { UnknownFormat } from '../formats/recognise.js';
import { damagedArchive } from './gzip.js';
import { lineTooLong } from './records.js';

/** Any failure to read a file, as a message that names the file, the cause and the remedy. */
export function inFile(name: string, error: unknown): RunError {
  if (error instanceof UsageError) return error;
  if (error instanceof UnknownFormat) return new UnknownFormat(`${name}: ${error.message}`);
  const line = error instanceof CellError && error.line ? `, line ${String(error.line)}` : '';
  return new RunError(`${name}${line}: ${causeOf(error)}`, { cause: error });
}

/** DuckDB's refusal of an amount, in our words. Any other error stays as it is. */
export function asCellError(error: unknown): unknown {
  const [, value] =
    /^Conversion Error: Could not convert string "(.*)" to DECIMAL/s.exec(messageOf(error)) ?? [];
  if (value === undefined) return error;
  return new CellError(
    'an amount',
    value,
    'which is no number of up to 12 whole digits. Mend it, or download the file again.',
  );
}

function causeOf(error: unknown): string {
  if (error instanceof RunError) return error.message;
  if (codeOf(error)?.startsWith('Z_')) return damagedArchive(messageOf(error)).message;
  if (codeOf(error)) return explainFileError(error);

  // What is left comes from DuckDB, whose first line has the cause.
  const said = oneLine(messageOf(error).split('\n')[0] ?? '');
  if (said.includes('maximum_object_size')) return lineTooLong('an object').message;
  if (/^Out of Memory/.test(said))
    return 'its sums do not fit in memory. Ask for less detail, or for fewer months.';
  if (/^Out of Range/.test(said))
    return 'its amounts add up to more than 12 digits for one account and service. Check them.';
  const cause = said
    .replace(/^[\w ]+ Error: | (in |of )?(file )?["'][^"']*[/\\][^"']*["']|\s+Try .*/gi, '')
    .slice(0, 300)
    .replace(/[. ]+$/, '');
  return `it is cut off or damaged (${cause}). Download it again.`;
}
