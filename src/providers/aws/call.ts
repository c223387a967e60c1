import { z } from 'zod';
import { codeOf, messageOf, RunError } from '../../model/errors.js';
import { oneLine } from '../../model/wording.js';
import { ReplyTooLarge } from '../../network/reply-limit.js';
import {
  connectionSetback,
  type Setback,
  setbackOfStatus,
  statedWaitMs,
  withRetry,
} from '../../network/retry.js';
import type { RunContext } from '../../runtime/context.js';
import type { AwsSignIn } from './sign-in.js';

export interface AwsCall {
  /** The source's name, for the log. */
  readonly label: string;
  /** The IAM action, such as `ce:GetCostAndUsage`. */
  readonly action: string;
  readonly signIn: AwsSignIn;
  /** What to do about the service's own errors, by name. */
  readonly remedies?: Readonly<Record<string, string>>;
}

/** A refusal by AWS. `reason` is the name that AWS gave it. */
export class AwsError extends RunError {
  constructor(
    readonly reason: string,
    message: string,
  ) {
    super(message);
  }
}

// AWS throttles with HTTP 400, so the name decides.
const THROTTLING =
  /^(LimitExceeded|Throttling|TooManyRequests|ConcurrentModification|SlowDown|RequestLimitExceeded)(Exception)?$/;
const DENIED = /^AccessDenied/;
const BAD_CREDENTIALS =
  /^(CredentialsProviderError|TokenProviderError|ExpiredToken|UnrecognizedClient|InvalidClientTokenId|InvalidSignature|InvalidAccessKeyId|SignatureDoesNotMatch)/;

const httpFacts = z.object({
  $metadata: z.object({ httpStatusCode: z.number().optional() }).optional(),
  $response: z
    .object({ statusCode: z.number(), headers: z.record(z.string(), z.string()) })
    .optional(),
});

/** Makes one AWS request under the retry policy, and words its failure. */
export async function callAws<Reply>(
  context: RunContext,
  call: AwsCall,
  send: (options: { abortSignal: AbortSignal }) => Promise<Reply>,
): Promise<Reply> {
  try {
    const retry = {
      label: call.label,
      setbackOf: (error: unknown) => setbackOf(error, context.now()),
    };
    return await withRetry(context, retry, (abortSignal) => send({ abortSignal }));
  } catch (error) {
    context.signal.throwIfAborted();
    throw explain(error, call);
  }
}

function responseOf(error: unknown) {
  const { $metadata, $response } = httpFacts.safeParse(error).data ?? {};
  return {
    status: $metadata?.httpStatusCode ?? $response?.statusCode,
    headers: $response?.headers ?? {},
  };
}

function setbackOf(error: unknown, now: Date): Setback | undefined {
  if (!(error instanceof Error)) return undefined;
  const { status, headers } = responseOf(error);
  const waitMs = statedWaitMs(headers['retry-after'], now);
  if (THROTTLING.test(error.name)) return { kind: 'throttled', reason: 'throttled by AWS', waitMs };
  if (status === 200 && error instanceof SyntaxError)
    return { kind: 'transient', reason: 'a broken reply' };
  return setbackOfStatus(status, waitMs);
}

function explain(error: unknown, { action, signIn, remedies }: AwsCall): AwsError {
  const name = error instanceof Error ? error.name : '';
  const said = oneLine(messageOf(error).split('\n')[0] ?? '')
    .slice(0, 400)
    .replace(/\.$/, '');
  const fail = (message: string) => new AwsError(name, message);
  const { status } = responseOf(error);

  if (error instanceof ReplyTooLarge) return fail(`${said}.`);
  if (DENIED.test(name)) {
    const needed =
      signIn.role_arn && said.includes('sts:AssumeRole')
        ? `sts:AssumeRole on ${signIn.role_arn}`
        : action;
    return fail(
      `access denied (${said}). Grant ${needed}. ${remedies?.AccessDenied ?? ''}`.trimEnd(),
    );
  }
  if (BAD_CREDENTIALS.test(name)) {
    const remedy = signIn.profile
      ? `Check the profile "${signIn.profile}"; for SSO, run: aws sso login --profile ${signIn.profile}`
      : 'Set a profile in accounts.yaml, or AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.';
    return fail(`cannot sign in to AWS (${said}). ${remedy}`);
  }
  if (THROTTLING.test(name) || status === 429)
    return fail(`AWS kept throttling ${action} (${name}). Wait a few minutes and run again.`);
  if (connectionSetback(error) || (status === undefined && codeOf(error))) {
    return fail(
      `cannot reach AWS for ${action}: ${said || (codeOf(error) ?? name)}. Check the network and HTTPS_PROXY, then run again.`,
    );
  }
  if (error instanceof SyntaxError) {
    return fail(
      `${action} got HTTP ${String(status)} with a body that is not AWS's. Check any proxy, then run again.`,
    );
  }
  return fail(
    `${action} failed with ${name}: ${said}. ${remedies?.[name] ?? 'Run again later, with -debug if it persists.'}`,
  );
}
