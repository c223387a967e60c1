import { z } from 'zod';
import { parseDecimal } from '../model/decimal.js';
import { RunError } from '../model/errors.js';
import { parseCurrency } from '../model/money.js';

/** An amount as the service spelled it. */
export const replyAmount = z.string().transform((text, check) => {
  const amount = parseDecimal(text);
  if (!amount) check.addIssue(`${JSON.stringify(text.slice(0, 40))} is not a number`);
  return amount ?? z.NEVER;
});

export const replyCurrency = z.string().transform((text, check) => {
  const currency = parseCurrency(text);
  if (!currency) check.addIssue(`${JSON.stringify(text.slice(0, 40))} is not a currency code`);
  return currency ?? z.NEVER;
});

/** Checks a service's reply at the edge, so that a changed or broken one is never read as zero. */
export function readReply<Reply>(schema: z.ZodType<Reply>, reply: unknown, service: string): Reply {
  const result = schema.safeParse(reply);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const place = issue?.path.length ? `${issue.path.join('.')}: ` : '';
  throw new RunError(
    `${service} sent a reply that cannot be read (${place}${issue?.message ?? ''}). ` +
      'Try again; if it persists, check the endpoint and any proxy.',
  );
}
