import { serve } from './serve.js';

export const HOOK_PATH = '/services/T0000/B0000/fakeWebhookSecret';

/** A Slack incoming webhook. What it has posted is in `messages`. */
export async function slackWebhook() {
  const messages = [];
  const plain = (status, body) => ({ status, headers: { 'content-type': 'text/html' }, body });
  const server = await serve(({ method, url, headers, body }) => {
    if (url.pathname !== HOOK_PATH) return plain(404, 'no_service');
    if (method !== 'POST' || !headers['content-type']?.startsWith('application/json'))
      return plain(400, 'invalid_payload');
    const message = JSON.parse(body);
    if (!message.text) return plain(400, 'no_text');
    messages.push(message);
    return plain(200, 'ok');
  });
  return Object.assign(server, { messages });
}
