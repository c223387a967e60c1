import { bareId } from '../../../model/account.js';
import type { DetailLine } from '../../../model/detail.js';
import { RunError } from '../../../model/errors.js';
import type { Month } from '../../../model/month.js';
import { readAmount } from '../cells/amounts.js';
import { possibleDays } from '../cells/dates.js';
import { CellError, readCurrency } from '../cells/text.js';
import { finding } from '../contents.js';
import type { CsvRecord } from '../read/records.js';
import { essence } from '../sql/columns.js';
import { amountReader, cleaned, type ReadReport, reportContents } from './report.js';

interface Row {
  readonly line: number;
  has(heading: string): boolean;
  /** The first of these headings that has a value. */
  get(...headings: string[]): string;
}

const HEADINGS = new Set(
  'Account Owner ID,Account ID,Entity ID,Service Name,Support Cost,Offer ID,Subscription ID,Billing Unit ID,Overage'
    .split(',')
    .map(essence),
);

export function isIbmUsage(head: readonly (readonly string[])[]): boolean {
  return head.some((cells) => {
    const names = cells.map(essence);
    return (
      names.includes('billingmonth') &&
      (names.includes('accountownerid') || names.includes('entityid'))
    );
  });
}

/** The rows of all the file's tables, each read by its own table's header. */
function rowsOf(records: readonly CsvRecord[]): Row[] {
  const rows: Row[] = [];
  let header: string[] = [];
  let afterGap = true;
  for (const { cells, line } of cleaned(records)) {
    const wasAfterGap = afterGap;
    afterGap = cells.filter(Boolean).length < 2;
    if (afterGap) continue;
    const isText = !cells.some((cell) => readAmount(cell) ?? /^\d{4}-\d\d/.test(cell));
    if (isText && (wasAfterGap || cells.some((cell) => HEADINGS.has(essence(cell))))) {
      header = cells.map(essence);
      continue;
    }
    const names = header;
    if (
      names.includes('cost') &&
      cells.length <= names.findLastIndex((name) => /^(cost|billable|nonchargeable)$/.test(name))
    ) {
      throw new RunError(
        `line ${String(line)} has fewer cells than its header. The file is cut off: download it again.`,
      );
    }
    rows.push({
      line,
      has: (heading) => names.includes(essence(heading)),
      get: (...headings) =>
        headings.map((heading) => cells[names.indexOf(essence(heading))]).find(Boolean) ?? '',
    });
  }
  return rows;
}

const dayBefore = (day: string) => new Date(Date.parse(day) - 1).toISOString().slice(0, 10);

function isTrue(row: Row, heading: string): boolean | undefined {
  const text = row.get(heading);
  if (/^(true|yes|1|wahr|vrai|verdadero)$/i.test(text)) return true;
  if (/^(false|no|0|falsch|faux|falso)$/i.test(text)) return false;
  if (!text) return undefined;
  throw new CellError(
    heading,
    text,
    'which is neither true nor false. Download the file again.',
    row.line,
  );
}

/** The row that opens a report. The usage tables may have some of its columns, but also a cost. */
const isAbout = (row: Row) =>
  row.has('Billing Month') &&
  !row.has('Cost') &&
  !row.has('Billable Cost') &&
  (row.has('Account Owner ID') || row.has('Created Time'));

/** The account summary, the instances report or the enterprise summary. */
export const readIbmUsage: ReadReport = (records, request) => {
  const rows = rowsOf(records);
  const about = rows.find((row) => row.has('Billing Month'));
  const [month] = possibleDays(about?.get('Billing Month') ?? '', undefined).map(
    (day) => day.slice(0, 7) as Month,
  );
  if (!about || !month)
    throw new CellError(
      'Billing Month',
      about?.get('Billing Month') ?? '',
      'which is not a month. Write it as 2024-08.',
      about?.line,
    );
  const second = rows.find((row) => row !== about && isAbout(row));
  if (second) {
    throw new CellError(
      'Billing Month',
      second.get('Billing Month'),
      'which starts a second report. Give each report as a file of its own.',
      second.line,
    );
  }
  const [created] = possibleDays(about.get('Created Time'), undefined);
  const read = amountReader(
    rows.map((row) => row.get('Cost', 'Billable Cost')),
    request,
  );
  const isAccount = (row: Row) =>
    !row.has('Entity Type') || /^account$/i.test(row.get('Entity Type'));
  const money = (row: Row, heading: string) => {
    const written = row.get('Currency', 'Currency Code');
    const currency = readCurrency(written) ?? request.hints.currency;
    if (!currency)
      throw new CellError(
        'Currency',
        written,
        'which is no currency code. Write one such as USD.',
        row.line,
      );
    if (!row.get(heading))
      throw new CellError(
        heading,
        '',
        'which is not an amount. Download the file again.',
        row.line,
      );
    return { amount: read(row.get(heading), heading, row.line), currency };
  };

  const names = new Map(
    rows
      .filter((row) => row.has('Entity Name'))
      .map((row) => [row.get('Entity ID'), row.get('Entity Name')]),
  );
  const owner = (row: Row) => ({
    month,
    provider: 'IBM',
    accountId: bareId({
      provider: 'IBM',
      accountId: row.get('Entity ID') || about.get('Account Owner ID'),
    }),
    accountName: names.get(row.get('Entity ID')) ?? (about.get('Account Name') || undefined),
    payerId: about.get('Entity ID') || undefined,
  });
  const usage = rows.filter((row) => row.has('Service Name') && row.has('Cost') && isAccount(row));
  const lines = usage
    .filter((row) => isTrue(row, 'Billable') !== false && !isTrue(row, 'Non Chargeable'))
    .map((row): DetailLine => ({
      ...owner(row),
      service: row.get('Service Name', 'Service ID'),
      serviceCode: row.get('Service ID') || undefined,
      charge: 'usage',
      ...money(row, 'Cost'),
      region: row.get('Region', 'Pricing Region') || undefined,
      usageType: row.get('Metric', 'Usage Metric') || undefined,
      resource: row.get('Instance ID') || undefined,
    }));

  const summaries = rows.filter((row) => row.has('Billable Cost'));
  const root = summaries.filter((row) => row.get('Entity ID') === about.get('Entity ID'));
  const totals = (root.length > 0 ? root : summaries.filter(isAccount)).map((row) =>
    money(row, 'Billable Cost'),
  );
  const findings = request.costType.includes('Unblended')
    ? []
    : [
        finding(
          'cost-type-substituted',
          'note',
          `${request.name} has one kind of cost, so Cost stands in for ${request.costType}.`,
        ),
      ];
  // As in IBM's API, support and promotions stand beside the total, not in it.
  const extra = (heading: string, service: string, charge: 'purchase' | 'credit') =>
    rows
      .filter((row) => row.get(heading) && (charge === 'purchase' || row.has('Offer ID')))
      .map((row) => read(row.get(heading), heading, row.line))
      .filter((amount) => !amount.eq(0))
      .map((amount): DetailLine => ({
        ...owner(about),
        service,
        charge,
        amount: charge === 'credit' ? amount.neg() : amount,
        currency: totals[0]?.currency ?? money(usage[0] ?? about, 'Cost').currency,
      }));
  const uncovered = [
    ...extra('Support Cost', 'Support', 'purchase'),
    ...extra('Credits Used', 'Promotions', 'credit'),
  ];
  const portion = {
    month,
    lines: [...lines, ...uncovered],
    uncovered,
    rows: usage.length,
    totals: totals.length > 0 ? totals : undefined,
    // A report holds the month up to the day before it was made.
    reach: created?.startsWith(month) ? dayBefore(created) : undefined,
    findings,
  };
  return reportContents('IBM Cloud usage', [portion], usage.length, request);
};
