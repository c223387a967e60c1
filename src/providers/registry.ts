import type { z } from 'zod';
import { athena } from './athena/index.js';
import { aws } from './aws/index.js';
import { azure } from './azure/index.js';
import { cloudability } from './cloudability/index.js';
import { files } from './files/index.js';
import { gcp } from './gcp/index.js';
import { ibmcloud } from './ibm/index.js';
import { manual } from './manual/index.js';
import type { Provider, RosterSource, Surroundings } from './provider.js';
import type { Source } from './source.js';

/** Each section under `configuration` that names a source of spend. */
const REGISTRY = { aws, azure, gcp, ibmcloud, files, athena, cloudability, manual };

type Name = keyof typeof REGISTRY;
type Settings = { [Key in Name]: (typeof REGISTRY)[Key] extends Provider<infer Own> ? Own : never };
export type ProviderSettings = { readonly [Key in Name]?: Settings[Key] | undefined };

const PROVIDERS: { readonly [Key in Name]: Provider<Settings[Key]> } = REGISTRY;

export const PROVIDER_SECTIONS = Object.keys(REGISTRY) as Name[];

export const providerSchemas = Object.fromEntries(
  PROVIDER_SECTIONS.map((name) => [name, PROVIDERS[name].schema.optional()]),
) as { [Key in Name]: z.ZodOptional<z.ZodType<Settings[Key]>> };

export function openProviders(configured: ProviderSettings, surroundings: Surroundings) {
  const open = <Key extends Name>(name: Key, settings: Settings[Key] | undefined) => ({
    sources: settings === undefined ? [] : PROVIDERS[name].sources(settings, surroundings),
    rosters:
      settings === undefined ? [] : (PROVIDERS[name].rosters?.(settings, surroundings) ?? []),
  });
  const opened = PROVIDER_SECTIONS.map((name) => open(name, configured[name]));
  return {
    sources: opened.flatMap(({ sources }): Source[] => sources),
    rosters: opened.flatMap(({ rosters }): RosterSource[] => rosters),
  };
}
