import { addMonths, type Month, monthRange, parseMonth } from '../../../model/month.js';
import { isS3 } from '../entry.js';

/** The folder that an export keeps one billing period in. */
export interface Period {
  /** With its final slash. */
  readonly folder: string;
  readonly months: readonly Month[];
  /** The months that its lines can be billed in. */
  readonly billed: readonly Month[];
}

const PARTITION = /^(.*\/billing_period=(\d{4}-\d\d)\/)/i;
const RANGE = /^(.*\/(\d{4})(\d\d)\d\d-(\d{4})(\d\d)(\d\d)\/)/;
const YEAR_AND_MONTH = /^(.*\/year=(\d{4})\/month=(\d\d?)\/)[^/]*$/;

const monthIn = (year = '', month = '') => parseMonth(`${year}-${month.padStart(2, '0')}`);

export function periodOf(key: string): Period | undefined {
  // Anyone may partition by year and month, and by usage too. It is trusted only to save downloads.
  const [, folder, year, month] =
    PARTITION.exec(key) ?? (isS3(key) ? YEAR_AND_MONTH.exec(key) : null) ?? [];
  const only = month ? monthIn(year, month) : parseMonth(year ?? '');
  if (folder && only) return { folder, months: [only], billed: [only] };

  const [, range, firstYear, firstMonth, lastYear, lastMonth, lastDay] = RANGE.exec(key) ?? [];
  const [first, last] = [monthIn(firstYear, firstMonth), monthIn(lastYear, lastMonth)];
  if (!range || !first || !last || last < first) return undefined;
  // AWS ends a range on the next 1st. Azure ends it on the last day of usage, which a pay-as-you-go
  // subscription may bill in a period that began the month before.
  const isAws = lastDay === '01' && last === addMonths(first, 1);
  const months = isAws ? [first] : monthRange(first, last);
  return { folder: range, months, billed: isAws ? months : [addMonths(first, -1), ...months] };
}

// Spark follows its five digits with ids. What follows any other number may mark a copy.
const PART_NUMBER =
  /(?<=\/)part(-\d{5}-[\w-]+|[-_]?\d+(_\d{4})?)(?=[^/]*$)|(?<!\d)000\d+(?=(\.\w+)*$)/i;

/** The same for `bill-00001.csv` and `bill-00002.csv`, which are parts of one export. */
export function withoutPartNumber(key: string): string {
  return key.replace(PART_NUMBER, '#');
}

/** The time of the run that a path names, as digits that sort; empty if it names none. */
export function runStamp(key: string): string {
  const stamps = key.match(/(?<=\/)20\d\d-?\d\d-?\d\dT?\d\d[:_-]?\d\d([:_-]?\d\d)?/g);
  return stamps?.at(-1)?.replace(/\D/g, '').padEnd(14, '0') ?? '';
}
