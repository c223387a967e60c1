import { z } from 'zod';
import { currency, endpoint, parsedText, section, text } from '../../config/fields.js';

const REGIONS = ['us', 'eu', 'au', 'me', 'ca', 'in', 'jp', 'sg', 'usgov'] as const;

const measure = parsedText(
  (written) => (/^\w+$/.test(written) ? written : undefined),
  "a dimension's API name, such as category4",
);
const view = parsedText(
  (written) => (/^(\d+|default)$/.test(written) ? written : undefined),
  "a view's number, 0 for no view, or default",
);

export const cloudabilitySchema = section({
  region: z.enum(REGIONS).optional().describe('Chooses both hosts. Default: us.'),
  api: endpoint.optional().describe("The API host, in place of the region's."),
  frontdoor: endpoint.optional().describe("The login host, in place of the region's."),
  api_key: text.optional().describe('A Cloudability API key.'),
  api_key_pair: z.tuple([text, text]).optional().describe('A Frontdoor public key and its secret.'),
  environmentId: text.optional().describe('The Frontdoor environment of the key pair.'),
  view_id: view.optional().describe("Default: 0, no view. default is the user's default view."),
  filters: z
    .record(measure, z.union([z.array(text), text.transform((one) => [one])]))
    .optional()
    .describe('Dimensions, each with the values that it may have.'),
  currency: currency.optional().describe("The organisation's currency. Default: USD."),
  cost_center: text.optional().describe('Warn of unlisted accounts in this cost centre.'),
  cost_center_dimension: measure.optional().describe('Fills Cost Center. Default: category4.'),
}).transform(({ region, frontdoor, api_key, api_key_pair, environmentId, ...settings }, check) => {
  const refuse = (message: string) => {
    check.addIssue(message);
    return z.NEVER;
  };
  if (region && settings.api) return refuse('has both region and api. Remove one.');
  const api = settings.api?.replace(/\/v3$/, '') ?? regionalApi(region);
  if (api_key) return { ...settings, api, signIn: { key: api_key } };
  if (!api_key_pair) return refuse('needs api_key, or api_key_pair with environmentId.');
  if (!environmentId)
    return refuse(
      'needs environmentId beside api_key_pair. It is under User Profile > Environment Access.',
    );
  const login = frontdoor ?? regionalFrontdoor(api);
  if (!login) return refuse('needs frontdoor, the login host that goes with this API host.');
  return { ...settings, api, signIn: { pair: api_key_pair, environmentId, frontdoor: login } };
});

export type CloudabilitySettings = z.output<typeof cloudabilitySchema>;

function regionalApi(region = 'us'): string {
  const part = region === 'usgov' ? '.usgov' : `-${region}`;
  return `https://api${region === 'us' ? '' : part}.cloudability.com`;
}

/** Any other API host, such as a gateway, goes with the US login, as in costpuller. */
function regionalFrontdoor(api: string): string | undefined {
  if (api.toLowerCase() === regionalApi('usgov')) return undefined;
  const [, region = ''] = /^https:\/\/api(-\w+)\.cloudability\.com$/i.exec(api) ?? [];
  return `https://frontdoor${region}.apptio.com`;
}
