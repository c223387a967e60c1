import { accountKey } from '../../model/account.js';
import { unique } from '../../model/collections.js';
import { ZERO } from '../../model/decimal.js';
import type { Finding } from '../../model/finding.js';
import { formatTotals, roundMoney, totalsByCurrency } from '../../model/money.js';
import type { Policy } from '../../model/policy.js';
import {
  type Dimension,
  type ExploredLine,
  type ExploreRequest,
  keyOf,
  type Question,
} from '../../model/query.js';
import type { SplitLine } from '../../model/report-detail.js';
import type { Charge } from '../../model/statement.js';
import { type TagAliases, tagRespeller } from '../../model/tag-aliases.js';
import { createCategorizer, FALLBACK_CATEGORY } from '../categories/categorize.js';
import { convert } from '../convert.js';
import { hasFineFilter, lineFilter, matcher, wantsCharge } from './dimensions.js';
import type { Piece } from './facts.js';

/** Cost Explorer knows nothing of teams and categories: they follow from account and service. */
function nativeOf(dimension: Dimension): Dimension {
  if (dimension === 'team' || dimension === 'provider') return 'account';
  return dimension === 'category' ? 'service' : dimension;
}

/**
 * Puts a question in Cost Explorer's terms, and reads its values in ours. `counted` is its rows,
 * and `seen` gathers the values that it names.
 */
export function explorerTerms(
  question: Question,
  source: string,
  counted: readonly SplitLine[],
  { policy, aliases }: { readonly policy: Policy; readonly aliases: TagAliases | undefined },
) {
  const provider = 'Amazon';
  const accounts = new Map(counted.map((line) => [accountKey(line), line]));
  const accountOf = (accountId = '') => accounts.get(accountKey({ provider, accountId }));
  const categorizer = createCategorizer(policy.categories);
  const respell = tagRespeller(aliases);

  /** Our value of a dimension, from Cost Explorer's value of the one behind it. */
  const ours = (dimension: Dimension, value: string, charge: Charge): string => {
    const tag = keyOf(dimension, 'tag');
    if (tag !== undefined) return respell(new Map([[tag, value]])).get(tag) ?? value;
    if (dimension === 'provider') return provider;
    if (dimension === 'team') return accountOf(value)?.team ?? '';
    if (dimension !== 'category') return value;
    const line = { provider, accountId: '', service: value, charge, amount: ZERO, currency: '' };
    return categorizer.columnOf(line) ?? FALLBACK_CATEGORY;
  };
  const seen = new Map<Dimension, Set<string>>();
  const translate: typeof ours = (dimension, written, charge) => {
    const value = ours(dimension, written, charge);
    seen.set(dimension, (seen.get(dimension) ?? new Set<string>()).add(value));
    return value;
  };

  const request: Omit<ExploreRequest, 'first' | 'last'> = {
    costType: question.costType,
    daily: question.daily,
    groupBy: unique(question.groupBy.filter((one) => one !== 'provider').map(nativeOf)),
    filters: [
      { dimension: 'account', accepts: (value) => accountOf(value) !== undefined },
      ...question.filters.map((filter) => {
        const passes = matcher(filter);
        const accepts = (value: string, charge: Charge) =>
          passes(translate(filter.dimension, value, charge), accountOf(value));
        return { dimension: nativeOf(filter.dimension), accepts };
      }),
    ],
    wants: (charge) => wantsCharge(question, charge),
    spellings: (key) =>
      unique([
        key,
        ...(Object.entries(aliases?.keys ?? {}).find(([own]) => own === key)?.[1] ?? []),
      ]),
  };
  const pieceOf = ({ values, charge, ...line }: ExploredLine): Piece => ({
    ...convert(line, line.month, policy),
    source,
    provider,
    accountId: accountOf(values.get('account'))?.accountId ?? '',
    values: question.groupBy.map((dimension) =>
      translate(dimension, values.get(nativeOf(dimension)) ?? '', charge),
    ),
  });
  return { request, pieceOf, seen };
}

/** Where the filters allow it, checks Cost Explorer's answer against the sheet's own lines. */
export function untiedFindings(
  question: Question,
  pieces: readonly Piece[],
  counted: readonly SplitLine[],
): Finding[] {
  if (hasFineFilter(question)) return [];
  const passes = lineFilter(question.filters);
  const asked = counted.filter((line) => wantsCharge(question, line.charge) && passes(line));
  return unique(counted.map(({ month }) => month)).flatMap((month): Finding[] => {
    const answered = pieces.filter((piece) => piece.month === month);
    const booked = asked.filter((line) => line.month === month);
    const gaps = totalsByCurrency([
      ...answered,
      ...booked.map(({ amount, currency }) => ({ amount: amount.neg(), currency })),
    ]);
    if (gaps.every(({ amount, currency }) => roundMoney(amount, currency).eq(0))) return [];
    const message =
      `Cost Explorer's groups come to ${formatTotals(answered)} in ${month}, but the sheet has ${formatTotals(booked)} for the same spend. ` +
      `Run spendsheet -month ${month} to see whether it was restated.`;
    return [{ code: 'query-not-tied', severity: 'error', message }];
  });
}
