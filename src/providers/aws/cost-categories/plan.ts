import { RunError } from '../../../model/errors.js';
import { addMonths, type Month } from '../../../model/month.js';
import { AwsError } from '../call.js';
import type { CostCategories, StoredCategory } from './client.js';
import { type Definition, difference } from './difference.js';
import { MOST_CATEGORIES } from './limits.js';

export interface WantedCategory extends Definition {
  readonly name: string;
  readonly from: Month;
}

export interface Change {
  readonly kind: 'create' | 'update';
  readonly difference: readonly string[];
  carryOut(): Promise<void>;
}

/** What it takes for the category to be as wanted in every month since `from`. Only reads. */
export async function planChange(
  categories: CostCategories,
  wanted: WantedCategory,
): Promise<Change | undefined> {
  const { name, rules, from } = wanted;
  const arns = await categories.list();
  const arn = arns.get(name);
  if (arn === undefined) {
    if (arns.size >= MOST_CATEGORIES) {
      throw new RunError(
        `AWS allows ${String(MOST_CATEGORIES)} cost categories, and this account has them all. Remove one, or name one to update.`,
      );
    }
    return {
      kind: 'create',
      difference: difference(undefined, wanted),
      async carryOut() {
        if (await categories.create(name, wanted, from)) return;
        if (await planChange(categories, wanted))
          throw new RunError(`"${name}" has just been created with other rules. Run again.`);
      },
    };
  }

  const current = await categories.describe(arn);
  const definition = { rules, defaultValue: wanted.defaultValue ?? current.defaultValue };
  const today = difference(current, definition);
  const lines = today.length > 0 ? today : await earlierDifference(categories, current, from);
  if (lines.length === 0) return undefined;
  return {
    kind: 'update',
    difference: lines,
    carryOut: () => categories.update(current, definition, from),
  };
}

/** Rules that are right today may have begun after the month that is being booked. */
async function earlierDifference(
  categories: CostCategories,
  current: StoredCategory,
  from: Month,
): Promise<string[]> {
  for (let month = addMonths(current.from, -1); month >= from; month = addMonths(month, -1)) {
    const then = await categories.describe(current.arn, month).catch((error: unknown) => {
      if (error instanceof AwsError && error.reason === 'ResourceNotFoundException') return;
      throw error;
    });
    const lines = difference(then ?? undefined, current);
    if (lines.length > 0)
      return [`~ the rules are right from ${addMonths(month, 1)}, but not in ${month}:`, ...lines];
  }
  return [];
}
