import { Readable } from 'node:stream';
import { RunError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';

export class ReplyTooLarge extends RunError {
  constructor() {
    super(
      `a reply is over the limit of ${String(LIMITS.replyBytes / 2 ** 20)} MiB. Check the endpoint and any proxy.`,
    );
  }
}

/** The same bytes, failing once there are too many. */
export function limitedBody(body: AsyncIterable<Uint8Array>): Readable {
  async function* chunks() {
    let bytes = 0;
    for await (const chunk of body) {
      bytes += chunk.length;
      if (bytes > LIMITS.replyBytes) throw new ReplyTooLarge();
      yield chunk;
    }
  }
  return Readable.from(chunks(), { objectMode: false });
}
