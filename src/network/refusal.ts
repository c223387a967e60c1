import { z } from 'zod';
import { RunError } from '../model/errors.js';
import { oneLine } from '../model/wording.js';
import type { RunContext } from '../runtime/context.js';
import { parseExactJson } from './exact-json.js';
import { HttpError } from './http.js';

/** A service's "no", in its own words. */
export interface Refusal {
  readonly status: number;
  /** Empty when the body gives none. */
  readonly code: string;
  readonly said: string;
}

/** A refusal, worded with its remedy. */
export class Refused extends RunError {
  constructor(
    readonly refusal: Refusal,
    message: string,
  ) {
    super(message);
  }
}

const LONGEST_QUOTE = 400;

const words = z
  .union([z.string(), z.array(z.string()).transform((parts) => parts.join('; '))])
  .optional()
  .catch(undefined);
const fault = z.object({ code: words, reason: words, message: words, messages: words });
const faults = z.array(fault).optional().catch(undefined);
// Every service nests its error differently.
const errorBody = z.object({
  error: z
    .union([fault.extend({ errors: faults }), z.string()])
    .optional()
    .catch(undefined),
  errors: faults,
  message: words,
  errorCode: words,
  errorMessage: words,
});

/** Runs `request`, and words an HTTP error: who said what, then `remedyOf` or the usual advice. */
export async function explained<Result>(
  context: RunContext,
  remedyOf: (refusal: Refusal) => string | undefined,
  request: () => Promise<Result>,
): Promise<Result> {
  try {
    return await request();
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    const refusal = await readRefusal(error, context);
    const { status, code, said } = refusal;
    const quote = [code === String(status) ? '' : code, said].filter(Boolean).join(': ');
    const remedy = remedyOf(refusal) ?? usualRemedy(status);
    throw new Refused(refusal, `${error.message}${quote ? ` (${quote})` : ''}. ${remedy}`);
  }
}

async function readRefusal({ reply }: HttpError, context: RunContext): Promise<Refusal> {
  const body = errorBody.safeParse(await parseExactJson(reply.body.toString())).data;
  const nested = typeof body?.error === 'string' ? { message: body.error } : body?.error;
  const own: z.output<typeof fault> & { errors?: z.output<typeof faults> } = nested ?? {};
  const [first] = body?.errors ?? own.errors ?? [];
  // Hidden before it is cut, or half a secret could get through.
  const quotable = (text = '') =>
    oneLine(context.redact(text)).slice(0, LONGEST_QUOTE).trim().replace(/\.$/, '');
  return {
    status: reply.status,
    code: quotable(first?.reason ?? first?.code ?? own.code ?? body?.errorCode),
    said: quotable(
      first?.message ?? own.message ?? own.messages ?? body?.message ?? body?.errorMessage,
    ),
  };
}

function usualRemedy(status: number): string {
  if (status === 429) return 'It kept throttling. Wait a few minutes and run again.';
  if (status >= 500) return 'Run again later; if it persists, check any proxy.';
  return 'Check the settings, the endpoint and any proxy.';
}
