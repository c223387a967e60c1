import { z } from 'zod';
import { endpoint, section } from './fields.js';

export const notifySchema = section({
  webhook: endpoint.describe(
    'A Slack-compatible incoming webhook. It is a secret: use ${VARIABLE}.',
  ),
  when: z
    .enum(['always', 'attention'])
    .default('always')
    .describe('"attention" posts only when a run fails or has a warning or an error.'),
});
