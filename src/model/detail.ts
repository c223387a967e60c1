import type { Month } from './month.js';
import type { CostLine } from './statement.js';

/** What a billing file knows beyond account and service. */
export type DetailField = 'day' | 'region' | 'usageType' | 'operation' | 'resource' | 'tags';

/** A cost line split further by the fields that were asked for; a field with no value is absent. */
export interface DetailLine extends CostLine {
  readonly month: Month;
  /** The usage day, `YYYY-MM-DD`. */
  readonly day?: string | undefined;
  readonly region?: string | undefined;
  readonly usageType?: string | undefined;
  readonly operation?: string | undefined;
  readonly resource?: string | undefined;
  /** Keys as their owner wrote them, without a prefix such as AWS's `user:`. */
  readonly tags?: ReadonlyMap<string, string> | undefined;
  /** The file has AWS's snake case of the keys: `org_cost_centre` for `org:costCentre`. */
  readonly snakeCaseTags?: boolean | undefined;
}

export interface Details {
  /** They add up to the month's statement. */
  readonly lines: readonly DetailLine[];
  /** The fields asked for that no file has a column for. */
  readonly lacking: readonly DetailField[];
}
