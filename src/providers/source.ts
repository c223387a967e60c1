import type { CostType } from '../model/cost-type.js';
import type { DetailField, Details } from '../model/detail.js';
import type { Month } from '../model/month.js';
import type { ExploredLine, ExploreRequest } from '../model/query.js';
import type { SourceInfo, Statement } from '../model/statement.js';
import type { RunContext } from '../runtime/context.js';

export interface PullRequest {
  /** Each needs a statement, with no lines if nothing was spent. Oldest first, never empty. */
  readonly months: readonly Month[];
  /** Wanted for comparison. Leave out any that cannot be had; that is no failure. */
  readonly earlier: readonly Month[];
  readonly costType: CostType;
}

export interface DetailRequest {
  readonly months: readonly Month[];
  readonly costType: CostType;
  readonly fields: readonly DetailField[];
}

/** Somewhere that spend comes from: one payer, one scope, one set of files. */
export interface Source extends SourceInfo {
  /**
   * Every setting that decides which spend it sees (a profile, a table, filters), and no secret.
   * Months stored under one scope are never read under another.
   */
  readonly scope: string;
  /** A run with any other cost type is refused before anything is pulled. */
  readonly costTypes: readonly CostType[];
  /** Pulling costs nothing, so earlier months are read afresh even when they are stored. */
  readonly local?: boolean;
  /** Throws a `RunError` with the cause and the remedy; the caller adds the source's name. */
  pull(request: PullRequest, context: RunContext): Promise<Statement[]>;
  /** The cheapest call that proves access. Says what it saw, or throws as `pull` does. */
  check?(context: RunContext): Promise<string>;
  /** The months that it holds, oldest first. */
  availableMonths?(costType: CostType, context: RunContext): Promise<Month[]>;
  details?(request: DetailRequest, context: RunContext): Promise<Details>;
  /** For `query`: sums that the service itself groups and filters. */
  explore?(request: ExploreRequest, context: RunContext): Promise<ExploredLine[]>;
}
