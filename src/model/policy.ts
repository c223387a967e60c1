import type { ListedAccount } from './account.js';
import { type Decimal, decimal } from './decimal.js';
import type { Finding } from './finding.js';

export interface SharedAccount {
  readonly account: string;
  /** `proportional`, or each team's percentage. */
  readonly split: 'proportional' | Readonly<Record<string, Decimal>>;
}

/** The user's choices about how statements become a report. */
export interface Policy {
  /** Absent: every account gets a row. */
  readonly listed?: readonly ListedAccount[] | undefined;
  readonly unlisted: 'report' | 'include';
  /** Clouds whose unlisted accounts get rows whatever `unlisted` says. */
  readonly includedProviders: readonly string[];
  /** An unlisted account in one of these cost centres is a warning. */
  readonly ownCostCenters: readonly string[];
  readonly currency?: string | undefined;
  /** Currency, then month, to one unit's worth in `currency`. */
  readonly rates: Readonly<Record<string, Readonly<Record<string, Decimal>>>>;
  /** Category to service names or patterns. */
  readonly categories: Readonly<Record<string, readonly string[]>>;
  readonly minAmount: Decimal;
  readonly minPercent: Decimal;
  readonly shared: readonly SharedAccount[];
}

export const DEFAULT_POLICY: Policy = {
  unlisted: 'report',
  includedProviders: [],
  ownCostCenters: [],
  rates: {},
  categories: {},
  minAmount: decimal(100),
  minPercent: decimal(20),
  shared: [],
};

/** Teams that come from somewhere other than `cloud_providers`, which overrides them. */
export interface Roster {
  readonly accounts: readonly ListedAccount[];
  /** The cloud that it speaks for in full: spend there that it does not name still gets a row. */
  readonly provider?: string | undefined;
  readonly findings: readonly Finding[];
}
