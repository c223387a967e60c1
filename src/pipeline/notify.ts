import { messageOf } from '../model/errors.js';
import type { Report } from '../model/report.js';
import type { RunContext } from '../runtime/context.js';
import { chatPayload, monthMessage } from '../sinks/chat-message.js';
import type { Sections } from './configuration.js';

/** Tells a chat channel how a run went. Each gives false if the post failed, and never throws. */
export interface Notifier {
  published(report: Report, results: readonly string[], anyFailed: boolean): Promise<boolean>;
  failed(error: unknown): Promise<boolean>;
}

export function notifierFor(settings: Sections['notify'], context: RunContext): Notifier {
  async function post(lines: () => readonly string[]): Promise<boolean> {
    if (!settings || context.signal.aborted) return true;
    try {
      const { postWebhook } = await import('../sinks/webhook.js');
      const payload = chatPayload(lines().map((line) => context.redact(line)));
      await postWebhook(settings.webhook, payload, context);
      return true;
    } catch (error) {
      context.info(`error: notify: ${messageOf(error)}`);
      return false;
    }
  }
  return {
    async published(report, results, anyFailed) {
      const isCalm = !anyFailed && report.findings.every(({ severity }) => severity === 'note');
      return (
        (isCalm && settings?.when === 'attention') || post(() => monthMessage(report, results))
      );
    },
    failed: (error) =>
      post(() => ['spendsheet failed.', ...messageOf(error).split('\n').slice(0, 20)]),
  };
}
