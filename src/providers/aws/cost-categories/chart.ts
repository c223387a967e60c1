import { access } from 'node:fs/promises';
import { readConfigText } from '../../../config/read-text.js';
import { explainFileError } from '../../../disk/file-errors.js';
import { isSafeEndpoint } from '../../../model/endpoint.js';
import { messageOf, RunError, UsageError } from '../../../model/errors.js';
import { HttpError, requestBytes } from '../../../network/http.js';
import type { RunContext } from '../../../runtime/context.js';
import type { ProgramCode } from './rules.js';

const SHAPE = 'Write a JSON object from code to name, such as {"123456": "Program Part B"}.';
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const ENTRY = new RegExp(String.raw`(${STRING})\s*:\s*(${STRING})?`, 'g');

/** The chart of accounts in a file or at a URL, in the order in which it is written. */
export async function readChart(place: string, context: RunContext): Promise<ProgramCode[]> {
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(place)) {
    await access(place).catch((error: unknown) => {
      throw new UsageError(`cannot read ${place}: ${explainFileError(error)}`);
    });
    return parseChart(await readConfigText(place), (fault) => new UsageError(`${place} ${fault}`));
  }
  if (!isSafeEndpoint(place)) {
    throw new UsageError(
      '--chart must be a file, or an https address with no password in it (http only on loopback).',
    );
  }
  // The rest of the address may hold a token.
  const fail = (fault: string) => new RunError(`the chart at ${new URL(place).host} ${fault}`);
  const request = { label: 'chart', url: place, headers: { Accept: 'application/json' } };
  const { body } = await requestBytes(context, request).catch((error: unknown) => {
    if (!(error instanceof HttpError)) throw error;
    throw new RunError(`${error.message}. Check --chart, or save the chart and name the file.`);
  });
  const text = new TextDecoder().decode(body);
  if (text.includes('\ufffd')) throw fail('is not UTF-8 text. Serve it as UTF-8.');
  return parseChart(text, fail);
}

function parseChart(text: string, fail: (fault: string) => Error): ProgramCode[] {
  let whole: unknown;
  try {
    whole = JSON.parse(text);
  } catch (error) {
    throw fail(`is not JSON (${messageOf(error)}). ${SHAPE}`);
  }
  if (typeof whole !== 'object' || whole === null || Array.isArray(whole))
    throw fail(`is not an object. ${SHAPE}`);

  // Read from the text, since an object sorts keys that look like numbers and hides repeated ones.
  const chart = new Map<string, string>();
  for (const [, key = '', value] of text.matchAll(ENTRY)) {
    const code = (JSON.parse(key) as string).trim();
    if (value === undefined) throw fail(`gives ${key} a name that is not text. ${SHAPE}`);
    if (code === '') throw fail('has an empty code, which would match everything. Remove it.');
    if (chart.has(code)) throw fail(`has the code ${code} twice. Keep one of the two.`);
    chart.set(code, (JSON.parse(value) as string).trim());
  }
  if (chart.size === 0) throw fail(`has no codes. ${SHAPE}`);
  return [...chart].map(([code, name]) => ({ code, name }));
}
