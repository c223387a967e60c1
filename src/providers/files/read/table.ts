import type { Origin } from '../rows.js';
import type { Engine } from '../sql/engine.js';
import type { Plan, Shape } from '../sql/plan.js';
import type { QueryOptions } from '../sql/query.js';

/** What follows FROM, with what is known without reading it. */
export interface Relation extends QueryOptions {
  readonly from: string;

  /** A temporary file, to remove once it has been read. */
  readonly copy?: string;
}

/** A file whose format is recognised, ready for DuckDB. */
export interface Table extends Shape, Omit<Origin, 'name'> {
  /** The file as it is. */
  direct(plan: Plan): Promise<Relation>;
  /** Its first rows already show that it cannot be read as it is. */
  readonly needsTidying?: boolean;
  /** A clean copy of the columns that the plan needs. It says what is wrong, and on which line. */
  readonly tidied?: (plan: Plan, engine: Engine) => Promise<Relation>;
  /** The first line with this value in this column. */
  readonly lineOf?: (column: string, value: string) => Promise<number | undefined>;
}

export const ISO_DAY = /^\d{4}-\d\d-\d\d/;
