import type { z } from 'zod';
import { endpoint, oneOrMany, parsedText, section, text } from '../../config/fields.js';
import { parseScope } from './scope.js';

const scope = parsedText(
  parseScope,
  '/subscriptions/ID, /providers/Microsoft.Management/managementGroups/ID or ' +
    '/providers/Microsoft.Billing/billingAccounts/ID, which /billingProfiles/ID may follow',
);

const tenant = section({
  scope: oneOrMany(scope).describe(
    'A billing account, billing profile, management group or subscription, or a list of them.',
  ),
  access_token: text
    .optional()
    .describe('A token for Azure Resource Manager. Default: the usual Azure credentials.'),
  tenant_id: text.optional().describe('The tenant to sign in to. Default: AZURE_TENANT_ID.'),
  endpoint: endpoint.optional().describe('Default: management.azure.com.'),
});

export type AzureTenant = z.output<typeof tenant>;

export const azureSchema = oneOrMany(tenant);
