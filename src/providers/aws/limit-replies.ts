import { Readable } from 'node:stream';
import type { CostExplorerClient } from '@aws-sdk/client-cost-explorer';
import { limitedBody } from '../../network/reply-limit.js';

type AnyClient = { readonly middlewareStack: Pick<CostExplorerClient['middlewareStack'], 'use'> };

/** The SDK would buffer a reply of any size. Not for S3, whose objects are streamed to disk. */
export function limitReplies<Client extends { readonly middlewareStack: object }>(
  client: Client,
): Client {
  (client as AnyClient).middlewareStack.use({
    applyToStack(stack) {
      stack.add(
        (next) => async (input) => {
          const result = await next(input);
          const { response } = result;
          if (
            typeof response === 'object' &&
            response &&
            'body' in response &&
            response.body instanceof Readable
          ) {
            response.body = limitedBody(response.body);
          }
          return result;
        },
        { step: 'deserialize', priority: 'low' },
      );
    },
  });
  return client;
}
