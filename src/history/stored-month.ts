import type { CostType } from '../model/cost-type.js';
import type { Statement } from '../model/statement.js';

/** The months of one source and cost type. */
export interface Shelf {
  readonly source: { readonly name: string; readonly scope: string };
  readonly costType: CostType;
}

export interface StoredMonth {
  readonly statement: Statement;
  readonly pulledAt: Date;
}

export class NewerFormat extends Error {
  constructor(found: number, known: number) {
    super(
      `was written by a newer spendsheet (format ${String(found)}; this one reads up to ${String(known)}) ` +
        'and is left untouched. Upgrade spendsheet, or set report.history_dir to another folder.',
    );
  }
}
