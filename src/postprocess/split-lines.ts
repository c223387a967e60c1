import { accountKey } from '../model/account.js';
import { groupBy } from '../model/collections.js';
import { sumOf } from '../model/decimal.js';
import type { DetailLine } from '../model/detail.js';
import { roundMoney } from '../model/money.js';
import type { Policy } from '../model/policy.js';
import type { SplitLine } from '../model/report-detail.js';
import type { EarlierMonth } from '../model/report.js';
import { type TagAliases, tagRespeller } from '../model/tag-aliases.js';
import { createCategorizer, FALLBACK_CATEGORY } from './categories/categorize.js';
import { convert } from './convert.js';

/**
 * The rows' lines, with a source's detail in their place wherever it comes to the same amount.
 * Detail of an account that has no row, or is counted from another source, is never used.
 */
export function splitLines(
  months: readonly EarlierMonth[],
  details: ReadonlyMap<string, readonly DetailLine[]>,
  { policy, aliases }: { readonly policy: Policy; readonly aliases: TagAliases | undefined },
): SplitLine[] {
  const categorizer = createCategorizer(policy.categories);
  const respell = tagRespeller(aliases);
  const shelves = new Map([...details].map(([source, lines]) => [source, shelved(lines, policy)]));

  return months.flatMap(({ month, rows }) =>
    rows.flatMap((row) =>
      [...groupBy(row.lines, (line) => line.source)].flatMap(([source, own]): SplitLine[] => {
        const { provider, accountId, accountName, team, currency } = row;
        const finer = shelves.get(source)?.get(placeOf({ ...row, month }));
        if (!finer || !roundMoney(sumOf(finer).minus(sumOf(own)), currency).eq(0)) {
          return own.map((line) => ({ month, split: false, ...line, accountName }));
        }
        return finer.map((line) => ({
          team,
          source,
          category: categorizer.columnOf(line) ?? FALLBACK_CATEGORY,
          split: true,
          ...line,
          provider,
          accountId,
          accountName,
          tags: line.tags && respell(line.tags),
        }));
      }),
    ),
  );
}

function shelved(lines: readonly DetailLine[], policy: Policy): Map<string, DetailLine[]> {
  const converted = lines.map((line) => convert(line, line.month, policy));
  // Matching an account's spellings is slow, so it is done once for each and not for each line.
  const spellings = groupBy(converted, (line) =>
    [line.month, line.currency, line.provider, line.accountId].join('\n'),
  );
  const places = groupBy(spellings.values(), ([line]) => placeOf(line));
  return new Map([...places].map(([place, groups]) => [place, groups.flat()]));
}

function placeOf(line: Pick<DetailLine, 'month' | 'currency' | 'provider' | 'accountId'>): string {
  return [line.month, line.currency, accountKey(line)].join('\n');
}
