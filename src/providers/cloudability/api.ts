import type { z } from 'zod';
import { RunError } from '../../model/errors.js';
import { requestBytes, requestJson } from '../../network/http.js';
import { explained, type Refusal } from '../../network/refusal.js';
import { type SignedIn, withHeaders, withRenewal } from '../../network/signed-in.js';
import type { RunContext } from '../../runtime/context.js';
import { readReply } from '../reply.js';
import type { CloudabilitySettings } from './config.js';

/** Reads a path below `/v3/reporting/cost/`. */
export type CloudabilityApi = <Reply>(path: string, schema: z.ZodType<Reply>) => Promise<Reply>;

export const LABEL = 'cloudability';

export function openCloudability(
  settings: CloudabilitySettings,
  context: RunContext,
): CloudabilityApi {
  const signedIn = signIn(settings, context);
  return async (path, schema) => {
    const url = `${settings.api}/v3/reporting/cost/${path}`;
    context.debug(`${LABEL}: GET ${url}`);
    const { json } = await explained(
      context,
      (refusal) => remedyOf(refusal, settings),
      () => signedIn((headers) => requestJson(context, { label: LABEL, url, headers })),
    );
    return readReply(schema, json, 'Cloudability');
  };
}

function signIn({ signIn: given }: CloudabilitySettings, context: RunContext): SignedIn {
  if (given.key !== undefined) {
    const basic = Buffer.from(`${given.key}:`).toString('base64');
    context.keepSecret(basic);
    return withHeaders({ Authorization: `Basic ${basic}` });
  }
  const [keyAccess, keySecret] = given.pair;
  return withRenewal(context, async () => {
    const { headers } = await explained(
      context,
      // A refused login is a 400.
      ({ status }) =>
        [400, 401, 403].includes(status)
          ? 'Check api_key_pair (the public key, then the secret) and the region.'
          : undefined,
      () =>
        requestBytes(context, {
          label: LABEL,
          url: `${given.frontdoor}/service/apikeylogin`,
          headers: { 'Content-Type': 'application/json', Accept: 'application/json' },
          body: JSON.stringify({ keyAccess, keySecret }),
        }),
    );
    const token =
      headers['apptio-opentoken'] ??
      /apptio-opentoken=([^;,]+)/.exec(headers['set-cookie'] ?? '')?.[1];
    if (!token) throw new RunError('the login gave no token. Check frontdoor and any proxy.');
    context.keepSecret(token);
    return { headers: { 'apptio-opentoken': token, 'apptio-environmentid': given.environmentId } };
  });
}

function remedyOf({ status, said }: Refusal, settings: CloudabilitySettings): string | undefined {
  const { signIn: given, view_id: view = '0' } = settings;
  const viewAdvice =
    view === '0'
      ? 'view_id 0 (no view) is for unrestricted users only; others set view_id to a view that is shared with them.'
      : `Check that the key's user may see the view (view_id: ${view}).`;
  if (status < 500 && /\bview/i.test(said)) return viewAdvice;
  if (status === 401) {
    return given.key === undefined
      ? 'Check environmentId, and that the key pair is granted that environment.'
      : 'Check api_key and the region.';
  }
  return status === 403 ? `Let the key's user read cost reports. ${viewAdvice}` : undefined;
}
