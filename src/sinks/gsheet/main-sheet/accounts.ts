import {
  accountKey,
  type ListedAccount,
  providerName,
  UNASSIGNED_TEAM,
} from '../../../model/account.js';
import { groupBy, unique } from '../../../model/collections.js';
import type { SheetLayout } from '../../../model/report.js';
import { COLUMNS } from '../layout.js';
import type { Values } from '../replies.js';
import type { SheetAccount } from './plan.js';

/** The accounts of a raw tab. Only the canonical layout tells their currency. */
export function accountsInTab(values: Values, layout: SheetLayout): SheetAccount[] {
  const columns = COLUMNS[layout];
  const currency = layout === 'canonical' ? values[0]?.indexOf('Currency') : undefined;
  return values.slice(columns.headerRows).flatMap((row) => {
    const text = (column: number | undefined) =>
      String(column === undefined ? '' : (row[column] ?? ''));
    const [provider, accountId] = [providerName(text(columns.provider)), text(columns.id)];
    // A row with neither id nor amount only marks a source that failed.
    if (!provider || (!accountId && !text(columns.amounts[0]))) return [];
    const team = text(columns.team) || UNASSIGNED_TEAM;
    return [
      {
        team,
        provider,
        accountId,
        name: text(columns.name) || undefined,
        currency: text(currency),
      },
    ];
  });
}

/** The listed accounts, spelled as the next raw tab will spell them, and any others already seen. */
export function sheetAccounts(
  listed: readonly ListedAccount[],
  seen: readonly SheetAccount[],
  currencyOf: (seenIn: string) => string,
): SheetAccount[] {
  const [listedByKey, seenByKey] = [groupBy(listed, accountKey), groupBy(seen, accountKey)];
  return [...groupBy([...listed, ...seen], accountKey)].flatMap(
    ([key, [{ team, provider, accountId }]]) => {
      const rows = seenByKey.get(key);
      const name = rows?.[0].name ?? listedByKey.get(key)?.[0].description;
      const currencies = unique(
        (rows ?? [{ currency: '' }]).map(({ currency }) => currencyOf(currency)),
      );
      return currencies.map((currency) => ({ team, provider, accountId, name, currency }));
    },
  );
}
