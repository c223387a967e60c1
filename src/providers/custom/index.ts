import { z } from 'zod';
import { providerName } from '../../model/account.js';
import { type CostType, MONEY_COST_TYPES } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import { type Charge, CHARGES } from '../../model/statement.js';
import { pullMonthByMonth } from '../month-by-month.js';
import { replyAmount, replyCurrency } from '../reply.js';
import type { Source } from '../source.js';

/** A month's sum for one account, service and kind of charge. */
export interface BillLine {
  readonly accountId: string;
  readonly accountName?: string;
  readonly service: string;
  /** A category column, such as `Networking`. Default: `report.categories`, else `Other`. */
  readonly category?: string;
  /** Default `usage`. Credits, refunds and discounts are negative. */
  readonly charge?: Charge;
  /** A decimal as text, so that no digit is lost. */
  readonly amount: string;
  readonly currency: string;
}

export interface Bill {
  readonly lines: readonly BillLine[];
  /** The vendor's own total in each currency, to tie the lines to. Never their sum. */
  readonly totals?: readonly { readonly amount: string; readonly currency: string }[];
  /** Whether the month is final. Default false. */
  readonly settled?: boolean;
}

/** A vendor that spendsheet has no adapter for. */
export interface CustomProvider {
  /** Fills `Cloud Provider`. Its stored months are filed under it. */
  readonly name: string;
  /** Called for the month and for each earlier one. Throw when the answer is unknown. */
  pull(
    month: string,
    options: { readonly costType: CostType; readonly signal: AbortSignal },
  ): Bill | Promise<Bill>;
}

const money = { amount: replyAmount, currency: replyCurrency };

const billSchema = z.strictObject({
  lines: z.array(
    z.strictObject({
      accountId: z.string(),
      accountName: z.string().optional(),
      service: z.string(),
      category: z.string().optional(),
      charge: z.enum(CHARGES).default('usage'),
      ...money,
    }),
  ),
  totals: z.array(z.strictObject(money)).optional(),
  settled: z.boolean().default(false),
});

export function customSource(custom: CustomProvider): Source {
  const provider = providerName(custom.name);
  return {
    name: custom.name,
    kind: 'api',
    providers: [provider],
    scope: `custom ${custom.name}`,
    costTypes: MONEY_COST_TYPES,
    pull: (request, context) =>
      pullMonthByMonth(request, context, async (month) => {
        const options = { costType: request.costType, signal: context.signal };
        const { lines, totals, settled } = checked(await custom.pull(month, options));
        return {
          month,
          lines: lines.map(({ category, ...line }) => ({
            ...line,
            provider,
            serviceCategory: category,
          })),
          control: totals && { totals },
          settled,
          findings: [],
        };
      }),
  };
}

function checked(bill: unknown) {
  const result = billSchema.safeParse(bill);
  if (result.success) return result.data;
  throw new RunError(`its pull() must give a Bill.\n${z.prettifyError(result.error)}`);
}
