import { z } from 'zod';
import { RunError } from '../../model/errors.js';
import type { Money } from '../../model/money.js';
import type { Page } from '../../network/paging.js';
import { readReply, replyAmount, replyCurrency } from '../reply.js';

export interface CostRow extends Money {
  /** In the order of the grouping; empty where Azure has no value. */
  readonly keys: readonly string[];
}

const SERVICE = 'Cost Management';
// Never CostUSD, which comes with the billing currency's name.
const COST_COLUMNS = ['Cost', 'PreTaxCost', 'totalCost'];

const replySchema = z.object({
  properties: z.object({
    columns: z.array(z.object({ name: z.string() })),
    rows: z.array(z.array(z.string().nullable())),
    nextLink: z.string().nullish(),
  }),
});

/** Finds columns by name, since their order is not promised. */
export function readPage(json: unknown, grouping: readonly string[]): Page<CostRow[]> {
  const { columns, rows, nextLink } = readReply(replySchema, json, SERVICE).properties;
  if (rows.length === 0) return { content: [], next: nextLink };

  const names = columns.map(({ name }) => name.toLowerCase());
  const find = (...spellings: string[]) => {
    const index = spellings.map((name) => names.indexOf(name.toLowerCase())).find((at) => at >= 0);
    if (index !== undefined) return index;
    throw new RunError(`${SERVICE} sent no ${spellings[0] ?? ''} column. Run again later.`);
  };
  const [cost, currency] = [find(...COST_COLUMNS), find('Currency')];
  const keys = grouping.map((name) => find(name));

  const content = rows.flatMap((row): CostRow[] => {
    const amount = readReply(replyAmount, row[cost], SERVICE);
    if (amount.eq(0) && !row[currency]) return [];
    return [
      {
        amount,
        currency: readReply(replyCurrency, row[currency], SERVICE),
        keys: keys.map((index) => row[index] ?? ''),
      },
    ];
  });
  return { content, next: nextLink };
}
