import { accountKey, type AccountRef } from '../../model/account.js';
import { unique } from '../../model/collections.js';
import type { DetailField } from '../../model/detail.js';
import {
  type Dimension,
  EXPLORER_DIMENSIONS,
  type Extra,
  FILE_DIMENSIONS,
  type Filter,
  keyOf,
  type Question,
  SHEET_DIMENSIONS,
} from '../../model/query.js';
import type { SplitLine } from '../../model/report-detail.js';
import { type Charge, isGross } from '../../model/statement.js';
import { wildcardMatcher } from '../categories/wildcard.js';

function isSheetDimension(dimension: Dimension): boolean {
  return SHEET_DIMENSIONS.some((own) => own === dimension);
}

/** The question's dimensions that lie below account and service. */
export function fineDimensions({ groupBy, filters }: Question): Dimension[] {
  return unique([...groupBy, ...filters.map(({ dimension }) => dimension)]).filter(
    (dimension) => !isSheetDimension(dimension),
  );
}

export function hasFineFilter({ filters }: Question): boolean {
  return filters.some(({ dimension }) => !isSheetDimension(dimension));
}

/** What a question asks for below account, service and month. */
export function needsOf(question: Question): (Dimension | 'day')[] {
  return [...fineDimensions(question), ...(question.daily ? ['day' as const] : [])];
}

/** Where billing files hold a dimension, if they do. */
export function fieldOf(dimension: Dimension): Exclude<DetailField, 'day'> | undefined {
  if (keyOf(dimension, 'tag')) return 'tags';
  return Object.entries(FILE_DIMENSIONS).find(([name]) => name === dimension)?.[1];
}

export function isExplorable(dimension: Dimension): boolean {
  return dimension.includes(':') || EXPLORER_DIMENSIONS.some((own) => own === dimension);
}

/** What must be asked for to see a charge. */
export function extraOf(charge: Charge): Extra | undefined {
  if (isGross(charge)) return undefined;
  return charge === 'tax' ? 'tax' : charge === 'discount' ? 'discounts' : 'credits';
}

export function wantsCharge({ included }: Question, charge: Charge): boolean {
  const extra = extraOf(charge);
  return !extra || included.includes(extra);
}

/** A line's value; empty if it has none, and undefined if its source did not say. */
export function valueOf(line: SplitLine, dimension: Dimension): string | undefined {
  switch (dimension) {
    case 'account':
      return line.accountId;
    case 'team':
    case 'provider':
    case 'service':
    case 'category':
      return line[dimension];
    default: {
      const field = fieldOf(dimension);
      if (!line.split || !field) return undefined;
      return (field === 'tags' ? line.tags?.get(keyOf(dimension, 'tag') ?? '') : line[field]) ?? '';
    }
  }
}

export function labelOf(dimension: Dimension, value: string | undefined): string {
  if (value === undefined) return '(unknown)';
  return value || (keyOf(dimension, 'tag') ? '(untagged)' : '(none)');
}

type Account = AccountRef & { readonly accountName?: string | undefined };

/**
 * Whether a value passes a filter. Tag values match exactly, as they group; others in any letter
 * case, with `*` for any text. An account matches by its name or any spelling of its id.
 */
export function matcher({ dimension, values, negated }: Filter) {
  const patterns = values.map((wanted) =>
    keyOf(dimension, 'tag') ? (value: string) => value === wanted : wildcardMatcher(wanted),
  );
  const fits = (value: string) =>
    patterns.some((matches) => matches(value) || matches(labelOf(dimension, value)));
  const isAccount = (account: Account) =>
    fits(account.accountName ?? account.accountId) ||
    values.some((id) => accountKey({ ...account, accountId: id }) === accountKey(account));
  return (value: string, account?: Account) =>
    negated !== (fits(value) || (dimension === 'account' && !!account && isAccount(account)));
}

/** Whether a line passes every filter for which its value is known. */
export function lineFilter(filters: readonly Filter[]): (line: SplitLine) => boolean {
  const tests = filters.map((filter) => ({ ...filter, passes: matcher(filter) }));
  return (line) =>
    tests.every(({ dimension, passes }) => {
      const value = valueOf(line, dimension);
      return value === undefined || passes(value, line);
    });
}
