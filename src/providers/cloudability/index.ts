import { compareText } from '../../model/collections.js';
import type { Provider } from '../provider.js';
import { cloudabilitySchema, type CloudabilitySettings } from './config.js';
import { METRICS } from './metrics.js';

export const cloudability: Provider<CloudabilitySettings> = {
  schema: cloudabilitySchema,
  sources: (settings, { sections }) => [
    {
      name: 'cloudability',
      kind: 'aggregator',
      scope: scopeOf(settings),
      costTypes: [...METRICS.keys()],
      pull: async (request, context) =>
        (await import('./pull.js')).pull(
          { ...settings, besideGcp: sections.includes('gcp') },
          request,
          context,
        ),
      check: async (context) => (await import('./pull.js')).check(settings, context),
    },
  ],
};

function scopeOf(settings: CloudabilitySettings): string {
  const { signIn, view_id = '0', filters = {}, currency = 'USD', cost_center_dimension } = settings;
  return JSON.stringify({
    environment: signIn.environmentId,
    view: view_id,
    filters: Object.entries(filters)
      .flatMap(([name, values]) => values.map((value) => `${name}==${value}`))
      .sort(compareText),
    currency,
    costCenter: cost_center_dimension,
  });
}
