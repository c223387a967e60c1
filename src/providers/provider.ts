import type { z } from 'zod';
import type { OauthSettings } from '../google-auth/config.js';
import type { Roster } from '../model/policy.js';
import type { RunContext } from '../runtime/context.js';
import type { Source } from './source.js';

/** What a provider may know of the run beyond its own section. */
export interface Surroundings {
  /** The folder of accounts.yaml, which paths are relative to. */
  readonly folder: string;
  /** The names of all sections under `configuration`. */
  readonly sections: readonly string[];
  /** The `-taggedaccounts` flag. */
  readonly taggedAccounts: boolean;
  readonly oauth: OauthSettings | undefined;
}

export interface RosterSource {
  /** As for a `Source`: what the stored copy is filed under. */
  readonly scope: string;
  /** It needs no network, so `--offline` reads it too and no copy is stored. */
  readonly local?: boolean;
  read(context: RunContext): Promise<Roster>;
  /** For `doctor`: the cheapest call that proves access. Says what it saw, or throws as `read` does. */
  check?(context: RunContext): Promise<string>;
}

/** One section of accounts.yaml and the sources that it stands for. Opening them does no I/O. */
export interface Provider<Settings> {
  readonly schema: z.ZodType<Settings>;
  /** Where several report the same account, the first counts. */
  sources(settings: Settings, surroundings: Surroundings): Source[];
  rosters?(settings: Settings, surroundings: Surroundings): RosterSource[];
}
