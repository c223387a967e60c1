import { accountKey } from '../../../model/account.js';
import { groupBy, unique } from '../../../model/collections.js';
import type { DetailLine } from '../../../model/detail.js';
import { firstDay, lastDay, type Month } from '../../../model/month.js';
import type { Contents, NamedPortion, Portion } from '../contents.js';
import type { BillFile } from '../find/bill-file.js';
import { runStamp, withoutPartNumber } from '../find/periods.js';

export interface Scanned {
  readonly file: BillFile;
  readonly contents: Contents;
}

/** One month of one export: a file, or the parts of one run. */
export interface Delivery {
  readonly name: string;
  readonly month: Month;
  readonly parts: readonly (Scanned & { readonly portion: Portion })[];
  /** Of its first part. */
  readonly contents: Contents;
  readonly view: Contents['view'];
  /** The lines that still count, by account. An account is taken out when a better export has it. */
  readonly accounts: Map<string, DetailLine[]>;
  /** The last day that it covers. */
  readonly reach: string;
  readonly invoiced: boolean;
  readonly rows: number;
  readonly stamp: string;
  readonly modifiedMs: number;
}

export function deliveriesOf(month: Month, scanned: readonly Scanned[]): Delivery[] {
  const parts = scanned.flatMap(({ file, contents }) =>
    contents.portions
      .filter((own) => own.month === month)
      .map((portion) => ({ file, contents, portion })),
  );
  const runs = groupBy(
    parts,
    ({ file, contents }) => `${contents.format}\n${file.run?.id ?? withoutPartNumber(file.key)}`,
  );
  return [...runs.values()].map((own) => {
    const [{ file, contents }] = own;
    const invoiced = own.some(({ portion }) => portion.invoiced);
    const reaches = own.flatMap(({ portion }) => portion.reach ?? []).sort();
    const isWhole = contents.summary && own.every(({ portion }) => portion.invoiced !== false);
    const stated =
      file.run?.reach ?? reaches.at(-1) ?? (isWhole ? lastDay(month) : firstDay(month));
    return {
      name: own.length > 1 ? `${file.name} with its other parts` : file.name,
      month,
      parts: own,
      contents,
      view: viewOf(own),
      accounts: groupBy(
        own.flatMap(({ portion }) => portion.lines),
        accountKey,
      ),
      reach: stated > lastDay(month) ? lastDay(month) : stated,
      invoiced,
      rows: own.reduce((rows, { portion }) => rows + portion.rows, 0),
      stamp: runStamp(file.key),
      modifiedMs: Math.max(...own.map((part) => part.file.modifiedMs)),
    };
  });
}

/** What the settings, the manifest or the lines show; failing that, what the path says. */
function viewOf(parts: readonly Scanned[]): Contents['view'] {
  const views = unique(parts.map(({ contents }) => contents.view));
  const shown = views.find((view) => view !== 'unknown');
  if (!views.includes('unknown') || shown) return shown;
  const word = parts[0]?.file.name.match(/amorti[sz]ed|actual/gi)?.at(-1);
  if (!word) return 'unknown';
  return /^actual/i.test(word) ? 'actual' : 'amortized';
}

export function linesOf(
  { accounts }: Delivery,
  keys: Iterable<string> = accounts.keys(),
): DetailLine[] {
  return [...keys].flatMap((key) => accounts.get(key) ?? []);
}

export function payersOf(lines: readonly DetailLine[]): string[] {
  return unique(lines.flatMap(({ payerId }) => payerId?.toLowerCase().replace(/^0+/, '') ?? []));
}

/** The accounts that both bill. One that changed payer in the month is rightly on two bills. */
export function sharedAccounts(a: Delivery, b: Delivery): string[] {
  return [...a.accounts.keys()].filter((key) => {
    if (!b.accounts.has(key)) return false;
    const [these, those] = [payersOf(linesOf(a, [key])), payersOf(linesOf(b, [key]))];
    const isComparable =
      a.contents.format === b.contents.format && these.length > 0 && those.length > 0;
    return !isComparable || these.some((payer) => those.includes(payer));
  });
}

/** What still counts of each part. A file's own total is no check on only some of its accounts. */
export function countedPortions({ parts, accounts, name }: Delivery): NamedPortion[] {
  return parts.map(({ file, portion }) => {
    const lines = portion.lines.filter((line) => accounts.has(accountKey(line)));
    const totals = lines.length === portion.lines.length ? portion.totals : undefined;
    return { ...portion, lines, totals, reach: file.run?.reach ?? portion.reach, name };
  });
}
