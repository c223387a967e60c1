import { z } from 'zod';
import { requestJson } from '../../network/http.js';
import { explained, type Refusal } from '../../network/refusal.js';
import { type Pass, withRenewal } from '../../network/signed-in.js';
import type { RunContext } from '../../runtime/context.js';
import { readReply } from '../reply.js';
import type { IbmSettings, Root } from './config.js';

/** Reads a path of the API that reports on the configured root. */
export type IbmApi = <Reply>(path: string, schema: z.ZodType<Reply>) => Promise<Reply>;

export const LABEL = 'ibmcloud';

const tokenSchema = z.object({
  access_token: z.string().min(1),
  expires_in: z.coerce.number().optional(),
});

export function openIbmApi(settings: IbmSettings, context: RunContext): IbmApi {
  const { root } = settings;
  const base =
    root.kind === 'account'
      ? (settings.billing_endpoint ?? 'https://billing.cloud.ibm.com')
      : (settings.endpoint ?? 'https://enterprise.cloud.ibm.com');
  const signedIn = withRenewal(context, () => exchangeKey(settings, context));

  return async (path, schema) => {
    context.debug(`${LABEL}: GET ${path}`);
    const { json } = await explained(
      context,
      (refusal) => remedyOf(refusal, root),
      () =>
        signedIn((headers) => requestJson(context, { label: LABEL, url: base + path, headers })),
    );
    return readReply(schema, json, 'IBM Cloud');
  };
}

async function exchangeKey(settings: IbmSettings, context: RunContext): Promise<Pass> {
  const base = settings.iam_endpoint ?? 'https://iam.cloud.ibm.com';
  const form = { grant_type: 'urn:ibm:params:oauth:grant-type:apikey', apikey: settings.api_key };
  const { json } = await explained(
    context,
    // A wrong key is a 400.
    ({ status }) =>
      [400, 401, 403].includes(status)
        ? 'Check api_key: it may have been deleted or disabled.'
        : undefined,
    () =>
      requestJson(context, {
        label: LABEL,
        url: `${base.replace(/\/identity\/token$/, '')}/identity/token`,
        headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
        body: new URLSearchParams(form).toString(),
      }),
  );
  const token = readReply(tokenSchema, json, 'IBM Cloud IAM');
  context.keepSecret(token.access_token);
  return {
    headers: { Authorization: `Bearer ${token.access_token}` },
    lifeSeconds: token.expires_in,
  };
}

function remedyOf({ status }: Refusal, { kind, id }: Root): string | undefined {
  const whichKey =
    'account_id takes an account group, enterprise_id an enterprise, and standalone_account_id an account';
  if (status === 401) return 'A new token was refused too. Check api_key and iam_endpoint.';
  if (status === 403) {
    const access =
      kind === 'account'
        ? 'billing.usage-report.read (Viewer, or else Administrator, on the Billing service)'
        : 'the role Usage Report Viewer on the Enterprise service (Viewer is not enough)';
    return `Grant the key's owner ${access} for the ${kind} ${id}. Note that ${whichKey}.`;
  }
  if (status === 404) return `Check that ${id} is an ${kind}: ${whichKey}.`;
  if (status === 424) return `The ${kind} is not fully set up for billing yet. Run again later.`;
  return undefined;
}
