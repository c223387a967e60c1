import { existsSync } from 'node:fs';
import type { Secret } from '../config/expand.js';
import { readConfigText } from '../config/read-text.js';
import { UsageError } from '../model/errors.js';
import { DEFAULT_POLICY, type Policy } from '../model/policy.js';
import type { RosterSource } from '../providers/provider.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';
import type { Sections } from './configuration.js';

export const DEFAULT_ACCOUNTS_FILE = 'accounts.yaml';

export interface SetupOptions {
  readonly accounts?: string | undefined;
  /** Billing files in place of the configured sources. */
  readonly from?: readonly string[] | undefined;
  /** No provider will be called, so their secrets may be unset. */
  readonly offline?: boolean | undefined;
  readonly taggedAccounts?: boolean | undefined;
  /** The webhook will be called, so its address must be set. */
  readonly notifies?: boolean | undefined;
  /** A library user's sources, pulled beside the others. */
  readonly ownSources?: readonly Source[] | undefined;
}

/** accounts.yaml and the flags that stand in for it, checked and ready to use. */
export interface Setup {
  /** Absent when billing files or a library user's sources are read without one. */
  readonly file?: string;
  readonly folder: string;
  readonly sections: Sections;
  readonly secrets: readonly Secret[];
  readonly policy: Policy;
  readonly sources: readonly Source[];
  readonly rosters: readonly RosterSource[];
  /** Absent when nothing is to be stored. */
  readonly historyDir?: string | undefined;
}

export async function loadSetup(options: SetupOptions, context: RunContext): Promise<Setup> {
  const { accounts, from, offline, ownSources = [] } = options;
  if (from && offline)
    throw new UsageError(
      '--offline reads stored months, and --from stores none. Give one of the two.',
    );
  const file = accounts ?? DEFAULT_ACCOUNTS_FILE;
  const setup: Setup =
    (from ?? ownSources.length > 0) && !accounts && !existsSync(file)
      ? {
          folder: process.cwd(),
          sections: {},
          secrets: [],
          policy: DEFAULT_POLICY,
          sources: [],
          rosters: [],
        }
      : await setupFromFile(file, options, context);

  if (options.taggedAccounts && !setup.sections.aws) {
    throw new UsageError(
      `-taggedaccounts reads AWS Organizations. Add an aws section under configuration in ${file}.`,
    );
  }
  if (!from) return { ...setup, sources: withUniqueNames([...setup.sources, ...ownSources]) };
  const { sourcesFromPaths } = await import('../providers/files/from-paths.js');
  return {
    ...setup,
    policy: { ...setup.policy, unlisted: 'include' },
    sources: withUniqueNames([
      ...sourcesFromPaths(from, { settings: setup.sections.files, folder: setup.folder }),
      ...ownSources,
    ]),
    // Reading files must not reach for the network unasked.
    rosters: options.taggedAccounts ? setup.rosters.filter(({ local }) => !local) : [],
    historyDir: undefined,
  };
}

async function setupFromFile(
  file: string,
  options: SetupOptions,
  context: RunContext,
): Promise<Setup> {
  const text = await readConfigText(file);
  const { configuredSetup } = await import('./configuration.js');
  return configuredSetup({ file, text }, options, context);
}

function withUniqueNames(sources: readonly Source[]): Source[] {
  return sources.map((source, index) =>
    sources.findIndex(({ name }) => name === source.name) === index
      ? source
      : { ...source, name: `${source.name} #${String(index + 1)}` },
  );
}
