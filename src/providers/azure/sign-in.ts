import { messageOf, RunError } from '../../model/errors.js';
import { oneLine } from '../../model/wording.js';
import { withRetry } from '../../network/retry.js';
import { type Pass, type SignedIn, withHeaders, withRenewal } from '../../network/signed-in.js';
import type { RunContext } from '../../runtime/context.js';
import type { AzureTenant } from './config.js';

export function signInToAzure(tenant: AzureTenant, origin: string, context: RunContext): SignedIn {
  return tenant.access_token
    ? withHeaders({ Authorization: `Bearer ${tenant.access_token}` })
    : withRenewal(context, () => obtainToken(tenant.tenant_id, origin, context));
}

async function obtainToken(
  tenantId: string | undefined,
  origin: string,
  context: RunContext,
): Promise<Pass> {
  try {
    const credential = await credentialFor(tenantId, context);
    const { token, expiresOnTimestamp } = await withRetry(
      context,
      { label: 'azure', setbackOf: () => undefined },
      (abortSignal) => credential.getToken(`${origin}/.default`, { abortSignal }),
    );
    context.keepSecret(token);
    return {
      headers: { Authorization: `Bearer ${token}` },
      lifeSeconds: (expiresOnTimestamp - context.now().getTime()) / 1000,
    };
  } catch (error) {
    context.signal.throwIfAborted();
    const [cause = ''] = context.redact(messageOf(error)).split('\n');
    throw new RunError(
      `cannot sign in to Azure (${oneLine(cause).slice(0, 400).trim()}). Run az login, or check ` +
        'AZURE_TENANT_ID, AZURE_CLIENT_ID and AZURE_CLIENT_SECRET, or give an access_token.',
    );
  }
}

async function credentialFor(chosenTenant: string | undefined, context: RunContext) {
  const { ClientSecretCredential, DefaultAzureCredential } = await import('@azure/identity');
  const { AZURE_TENANT_ID, AZURE_CLIENT_ID, AZURE_CLIENT_SECRET, AZURE_AUTHORITY_HOST } =
    process.env;
  const tenantId = chosenTenant ?? AZURE_TENANT_ID;
  // Discovery asks the public cloud about the authority, which a sealed-off cloud cannot do.
  const options = { disableInstanceDiscovery: Boolean(AZURE_AUTHORITY_HOST) };
  context.keepSecret(AZURE_CLIENT_SECRET ?? '');
  return tenantId && AZURE_CLIENT_ID && AZURE_CLIENT_SECRET
    ? new ClientSecretCredential(tenantId, AZURE_CLIENT_ID, AZURE_CLIENT_SECRET, options)
    : new DefaultAzureCredential({ ...options, ...(tenantId ? { tenantId } : {}) });
}
