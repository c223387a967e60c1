import { buffer } from 'node:stream/consumers';
import { CostManagementClient } from '@azure/arm-costmanagement';
import {
  bearerTokenAuthenticationPolicyName,
  createHttpHeaders,
  createPipelineRequest,
  decompressResponsePolicyName,
  proxyPolicyName,
  redirectPolicyName,
} from '@azure/core-rest-pipeline';
import type { Transport } from '../../network/http.js';
import { proxyAgent } from '../../network/proxy.js';
import { limitedBody } from '../../network/reply-limit.js';

const ANY_STATUS = new Set([Infinity]);

/**
 * Sends through the SDK's pipeline and gives the raw reply, since `query.usage` follows no
 * `nextLink` and turns amounts into doubles. Tokens, proxies and retries are the run's own.
 */
export async function sdkTransport(endpoint: string): Promise<Transport> {
  const client = new CostManagementClient(
    { getToken: () => Promise.resolve(null) },
    { endpoint, userAgentOptions: { userAgentPrefix: 'spendsheet' } },
  );
  client.pipeline.removePolicy({ phase: 'Retry' });
  for (const name of [bearerTokenAuthenticationPolicyName, redirectPolicyName, proxyPolicyName])
    client.pipeline.removePolicy({ name });
  // The SDK does not notice when a compressed reply breaks off, and would wait out the time limit.
  client.pipeline.removePolicy({ name: decompressResponsePolicyName });
  const agent = await proxyAgent();

  return async ({ url, headers = {}, body = '' }, abortSignal) => {
    const request = createPipelineRequest({
      url,
      method: 'POST',
      headers: createHttpHeaders({ ...headers }),
      body,
      abortSignal,
      streamResponseStatusCodes: ANY_STATUS,
      // The configuration allows http on loopback only.
      allowInsecureConnection: true,
    });
    const response = await client.sendRequest(Object.assign(request, agent && { agent }));
    const stream = response.readableStreamBody as AsyncIterable<Uint8Array> | undefined;
    return {
      status: response.status,
      headers: response.headers.toJSON(),
      body: stream ? await buffer(limitedBody(stream)) : Buffer.alloc(0),
    };
  };
}
