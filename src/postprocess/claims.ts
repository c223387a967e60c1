import { accountKey, type AccountRef, bareId } from '../model/account.js';
import { groupBy } from '../model/collections.js';
import type { CostLine, SourcedStatement } from '../model/statement.js';

/** One account's lines in one statement. */
export interface Claim extends AccountRef {
  readonly key: string;
  readonly statement: SourcedStatement;
  readonly lines: readonly CostLine[];
}

export function claimsOf(statement: SourcedStatement): Claim[] {
  const spellings = groupBy(statement.lines, (line) => `${line.provider}\n${line.accountId}`);
  return [...groupBy(spellings.values(), ([line]) => accountKey(line))].map(([key, groups]) => {
    const [[first]] = groups;
    return {
      key,
      provider: first.provider,
      accountId: bareId(first),
      statement,
      lines: groups.flat(),
    };
  });
}

export function payersOf({ provider, lines }: Claim): string[] {
  return lines.flatMap(({ payerId }) =>
    payerId ? [accountKey({ provider, accountId: payerId })] : [],
  );
}
