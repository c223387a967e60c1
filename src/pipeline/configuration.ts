import { dirname, resolve } from 'node:path';
import type { z } from 'zod';
import { cloudProvidersSchema, listedAccounts } from '../config/cloud-providers.js';
import { section } from '../config/fields.js';
import { type ConfigText, loadConfig } from '../config/load.js';
import { notifySchema } from '../config/notify.js';
import { reportSchema } from '../config/report.js';
import { tagsSchema } from '../config/tags.js';
import { oauthSchema } from '../google-auth/config.js';
import { DEFAULT_POLICY, type Policy } from '../model/policy.js';
import { openProviders, PROVIDER_SECTIONS, providerSchemas } from '../providers/registry.js';
import type { RunContext } from '../runtime/context.js';
import { gsheetSchema } from '../sinks/gsheet/config.js';
import type { Setup, SetupOptions } from './setup.js';

/** The whole of accounts.yaml. Each part owns the schema of its section. */
export const configSchema = section({
  configuration: section({
    ...providerSchemas,
    gsheet: gsheetSchema.optional(),
    oauth: oauthSchema.optional(),
    report: reportSchema.optional(),
    tags: tagsSchema.optional(),
    notify: notifySchema.optional(),
  }).default({}),
  cloud_providers: cloudProvidersSchema.optional(),
});

type Config = z.output<typeof configSchema>;
export type Sections = Config['configuration'];

export function configuredSetup(
  configText: ConfigText,
  options: SetupOptions,
  context: RunContext,
): Setup {
  const { file } = configText;
  const pulls = !options.offline && !options.from;
  const isIdleSection = (name: string) =>
    name === 'notify'
      ? !options.notifies
      : !pulls && PROVIDER_SECTIONS.some((provider) => provider === name);
  const { config, secrets } = loadConfig(configText, configSchema, isIdleSection);
  for (const { value } of secrets) context.keepSecret(value);

  const sections = config.configuration;
  const folder = dirname(resolve(file));
  const { sources, rosters } = openProviders(sections, {
    folder,
    sections: Object.keys(sections),
    taggedAccounts: options.taggedAccounts ?? false,
    oauth: sections.oauth,
  });
  const historyDir = resolve(folder, sections.report?.history_dir ?? '.spendsheet/history');
  return {
    file,
    folder,
    sections,
    secrets,
    policy: policyOf(config),
    sources,
    rosters,
    historyDir,
  };
}

function policyOf({ configuration, cloud_providers: clouds }: Config): Policy {
  const { report, cloudability, ibmcloud } = configuration;
  return {
    ...DEFAULT_POLICY,
    listed: clouds && listedAccounts(clouds),
    unlisted: report?.unlisted ?? DEFAULT_POLICY.unlisted,
    ownCostCenters: [cloudability?.cost_center ?? [], ibmcloud?.cost_center ?? []].flat(),
    currency: report?.currency,
    rates: report?.rates ?? {},
    categories: report?.categories ?? {},
    minAmount: report?.anomalies?.min_amount ?? DEFAULT_POLICY.minAmount,
    minPercent: report?.anomalies?.min_percent ?? DEFAULT_POLICY.minPercent,
    shared: report?.shared ?? [],
  };
}
