import { BigQuery } from '@google-cloud/bigquery';
import { type HttpReply, requestJson } from '../../network/http.js';
import { explained } from '../../network/refusal.js';
import { type Setback, setbackOfStatus, statedWaitMs } from '../../network/retry.js';
import { type SignedIn, withHeaders, withRenewal } from '../../network/signed-in.js';
import type { RunContext } from '../../runtime/context.js';
import type { ExportTable } from './export-table.js';
import { remedyOf } from './remedies.js';

/** A request as the SDK has built it. */
interface SdkRequest {
  readonly uri: string;
  readonly qs?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly json?: unknown;
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Gives a client; `onReply` sees each reply before the SDK does, and may end the call by throwing. */
export type Connect = (onReply?: (reply: unknown) => Promise<void>) => BigQuery;

const SCOPE = 'https://www.googleapis.com/auth/bigquery';

/**
 * The SDK builds the requests and reads the rows, but the run's HTTP layer carries them: the SDK's
 * own follows redirects, cannot be interrupted, and does not retry a rate limit.
 */
export function connectToBigQuery(table: ExportTable, context: RunContext): Connect {
  const { label, endpoint = 'https://bigquery.googleapis.com' } = table;
  const signedIn = signIn(table, context);

  async function send({ uri, qs = {}, json, method, headers }: SdkRequest): Promise<unknown> {
    const url = new URL(uri);
    for (const [name, value] of Object.entries(qs))
      if (value !== undefined) url.searchParams.set(name, String(value));
    context.debug(`${label}: ${method ?? 'GET'} ${url.pathname}`);
    const request = {
      label,
      url: url.href,
      ...(method === 'POST' && { body: JSON.stringify(json ?? {}) }),
      setbackOf: (reply: HttpReply) => setbackOf(reply, context.now()),
    };
    const reply = await explained(
      context,
      (refusal) => remedyOf(refusal, table),
      () =>
        signedIn((proof) =>
          requestJson(context, {
            ...request,
            headers: { ...headers, 'Content-Type': 'application/json', ...proof },
          }),
        ),
    );
    return reply.json;
  }

  return (onReply) =>
    Object.assign(new BigQuery({ projectId: table.project }), {
      // Set here, as BIGQUERY_EMULATOR_HOST would beat the constructor's and be sent the token.
      baseUrl: `${endpoint.replace(/\/bigquery\/v2$/, '')}/bigquery/v2`,
      makeAuthenticatedRequest(
        request: SdkRequest,
        done: (error: unknown, reply?: unknown) => void,
      ) {
        send(request)
          .then(async (reply) => {
            await onReply?.(reply);
            done(null, reply);
          })
          .catch(done);
      },
    });
}

function signIn({ access_token: token, ...table }: ExportTable, context: RunContext): SignedIn {
  if (token) return withHeaders({ Authorization: `Bearer ${token}` });
  let renew = false;
  return withRenewal(context, async () => {
    const { googleClient } = await import('../../google-auth/index.js');
    const { label, oauth, credentials: credentialsFile } = table;
    const client = await googleClient(
      { scopes: [SCOPE], label, oauth, credentialsFile, renew },
      context,
    );
    renew = true;
    return { headers: Object.fromEntries(await client.getRequestHeaders()) };
  });
}

/** BigQuery throttles with HTTP 403, so the reason decides. */
function setbackOf({ status, headers, body }: HttpReply, now: Date): Setback | undefined {
  const waitMs = statedWaitMs(headers['retry-after'], now);
  return status === 403 && body.includes('"rateLimitExceeded"')
    ? { kind: 'throttled', reason: 'throttled by BigQuery', waitMs }
    : setbackOfStatus(status, waitMs);
}
