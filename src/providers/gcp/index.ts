import { resolve } from 'node:path';
import type { Provider } from '../provider.js';
import type { Source } from '../source.js';
import { gcpSchema, type GcpSettings } from './config.js';
import { type ExportTable, isNamedAsUsageExport } from './export-table.js';

const DEFAULT_BYTE_CAP = String(100 * 2 ** 30);
const DEFAULT_DEADLINE_SECONDS = 600;

export const gcp: Provider<GcpSettings[]> = {
  schema: gcpSchema,
  sources(sections, { folder, oauth }) {
    const names = sections.flatMap(({ table }) => table);
    return sections.flatMap(({ table: tables, ...settings }) =>
      tables.map((name) => {
        const twins = names.filter(({ table }) => table === name.table);
        return tableSource({
          ...settings,
          label: names.length > 1 ? `gcp (${twins.length > 1 ? name.full : name.table})` : 'gcp',
          name,
          project: settings.project ?? name.project,
          maximum_bytes_billed: settings.maximum_bytes_billed ?? DEFAULT_BYTE_CAP,
          deadline_seconds: settings.deadline_seconds ?? DEFAULT_DEADLINE_SECONDS,
          credentials: settings.credentials && resolve(folder, settings.credentials),
          oauth,
        });
      }),
    );
  },
};

function tableSource(table: ExportTable): Source {
  return {
    name: table.label,
    kind: 'api',
    providers: ['GCP'],
    scope: table.name.full,
    costTypes: isNamedAsUsageExport(table.name)
      ? ['UnblendedCost']
      : ['UnblendedCost', 'AmortizedCost'],
    pull: async (request, context) => (await import('./pull.js')).pull(table, request, context),
    check: async (context) => (await import('./pull.js')).check(table, context),
  };
}
