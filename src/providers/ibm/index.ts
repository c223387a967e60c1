import type { Provider } from '../provider.js';
import { ibmSchema, type IbmSettings } from './config.js';

export const ibmcloud: Provider<IbmSettings> = {
  schema: ibmSchema,
  sources(settings) {
    const { kind, id } = settings.root;
    return [
      {
        name: 'ibmcloud',
        kind: 'api',
        providers: ['IBM'],
        accounts: kind === 'account' ? [{ provider: 'IBM', accountId: id }] : undefined,
        scope: `${kind} ${id.toLowerCase()}`,
        costTypes: ['UnblendedCost'],
        pull: async (request, context) =>
          (await import('./pull.js')).pull(settings, request, context),
        check: async (context) => (await import('./pull.js')).check(settings, context),
      },
    ];
  },
};
