import { z } from 'zod';
import { endpoint, parsedText, section, text } from '../../config/fields.js';

/** What is reported on. The ids look alike, so the key says which kind it is. */
export interface Root {
  readonly kind: 'enterprise' | 'account group' | 'account';
  readonly id: string;
}

const id = parsedText(
  (written) => /^(?:a\/)?(\w[\w-]*)$/.exec(written)?.[1],
  'the id as the IBM Cloud console shows it',
).optional();

export const ibmSchema = section({
  api_key: text.describe('The API key of a user or a service ID.'),
  enterprise_id: id.describe('Every account of this enterprise.'),
  account_id: id.describe('Every account below this account group, as in costpuller.'),
  standalone_account_id: id.describe('One account that is in no enterprise.'),
  cost_center: text.optional().describe('Warn of unlisted accounts in the group of this name.'),
  endpoint: endpoint.optional().describe('Default: enterprise.cloud.ibm.com.'),
  iam_endpoint: endpoint.optional().describe('Default: iam.cloud.ibm.com.'),
  billing_endpoint: endpoint.optional().describe('Default: billing.cloud.ibm.com.'),
}).transform(({ enterprise_id, account_id, standalone_account_id, ...settings }, check) => {
  const roots = (
    [
      ['enterprise', enterprise_id],
      ['account group', account_id],
      ['account', standalone_account_id],
    ] as const
  ).flatMap(([kind, given]): Root[] => (given ? [{ kind, id: given }] : []));
  const [root] = roots;
  if (root && roots.length === 1) return { ...settings, root };
  check.addIssue(
    'needs exactly one of enterprise_id, account_id (an account group) and standalone_account_id.',
  );
  return z.NEVER;
});

export type IbmSettings = z.output<typeof ibmSchema>;
