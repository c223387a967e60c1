import type { Agent } from 'node:http';
import type { fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import { isSafeEndpoint } from '../../model/endpoint.js';
import { UsageError } from '../../model/errors.js';
import { proxyAgent } from '../../network/proxy.js';
import type { RunContext } from '../../runtime/context.js';
import type { AwsSignIn } from './sign-in.js';

export interface AwsClientConfig {
  readonly region: string;
  readonly maxAttempts: number;
  readonly profile?: string;
  readonly requestHandler?: { httpAgent: Agent; httpsAgent: Agent };
  readonly credentials?: ReturnType<typeof fromTemporaryCredentials>;
}

/** The settings of any AWS client: credentials, region, proxy, and no retries of its own. */
export async function awsClientConfig(
  signIn: AwsSignIn,
  context: RunContext,
): Promise<AwsClientConfig> {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  requireSafeEndpoints();
  for (const name of ['AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'])
    context.keepSecret(process.env[name] ?? '');

  const { profile, role_arn: roleArn } = signIn;
  const agent = await proxyAgent();
  const common = {
    region:
      signIn.region ??
      partitionRegion(roleArn) ??
      [process.env.AWS_REGION, process.env.AWS_DEFAULT_REGION].find(Boolean) ??
      'us-east-1',
    maxAttempts: 1,
    ...(profile ? { profile } : {}),
    ...(agent ? { requestHandler: { httpAgent: agent, httpsAgent: agent } } : {}),
  };
  if (!roleArn) return common;

  const { fromNodeProviderChain, fromTemporaryCredentials } =
    await import('@aws-sdk/credential-providers');
  const credentials = fromTemporaryCredentials({
    masterCredentials: fromNodeProviderChain({
      ...(profile ? { profile } : {}),
      clientConfig: common,
    }),
    params: { RoleArn: roleArn, RoleSessionName: 'spendsheet', ExternalId: signIn.external_id },
    clientConfig: common,
  });
  return { ...common, credentials };
}

function partitionRegion(roleArn = ''): string | undefined {
  if (roleArn.startsWith('arn:aws-cn:')) return 'cn-northwest-1';
  return roleArn.startsWith('arn:aws-us-gov:') ? 'us-gov-west-1' : undefined;
}

function requireSafeEndpoints(): void {
  for (const [name, value] of Object.entries(process.env)) {
    const isOurs = /^AWS_ENDPOINT_URL(_(COST_EXPLORER|ORGANIZATIONS|ATHENA|S3|STS|SSO))?$/.test(
      name,
    );
    if (isOurs && value && !isSafeEndpoint(value)) {
      throw new UsageError(
        `${name} must be an https address (http only on loopback). Change or unset it.`,
      );
    }
  }
}
