import type { z } from 'zod';
import { repeatedAccounts } from './cloud-providers.js';
import { expand, type Secret } from './expand.js';
import { describeIssue, faultError, faultsOf, keyName } from './faults.js';
import { parseYaml } from './yaml.js';

export interface ConfigText {
  readonly file: string;
  readonly text: string;
}

export interface LoadedConfig<Config> {
  readonly config: Config;
  readonly secrets: readonly Secret[];
}

/** Checks the text of accounts.yaml. Throws one `UsageError` that lists every fault. */
export function loadConfig<Config>(
  { file, text }: ConfigText,
  schema: z.ZodType<Config>,
  isIdleSection: (name: string) => boolean,
): LoadedConfig<Config> {
  const { value: document, lineOf } = parseYaml(text, file);
  const { value, faults: unset, secrets } = expand(document, file, isIdleSection);
  const result = schema.safeParse(value, { error: describeIssue, jitless: true });

  const explained = new Set(unset.map((fault) => keyName(fault.path)));
  const faults = [
    ...unset,
    ...faultsOf(result.error?.issues ?? []).filter((fault) => !explained.has(keyName(fault.path))),
    ...repeatedAccounts(value, lineOf),
  ];
  if (!result.success || faults.length > 0) throw faultError(file, faults, lineOf);
  return { config: result.data, secrets };
}
