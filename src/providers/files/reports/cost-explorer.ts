import { NO_ACCOUNT } from '../../../model/account.js';
import { groupBy, unique } from '../../../model/collections.js';
import { decimal, sum, sumOf } from '../../../model/decimal.js';
import type { DetailLine } from '../../../model/detail.js';
import { formatMoney, roundMoney } from '../../../model/money.js';
import type { Month } from '../../../model/month.js';
import { chargeOfRecordType } from '../../aws/record-types.js';
import { dateOrder, possibleDays } from '../cells/dates.js';
import { CellError, readCurrency, readId } from '../cells/text.js';
import { finding, type Portion } from '../contents.js';
import { setInEntry } from '../entry.js';
import { twelveDigits } from '../formats/aws-cur.js';
import { amountReader, cleaned, type ReadReport, reportContents } from './report.js';

type Rows = readonly (readonly string[])[];

const MONEY_HEADING = /^(.*?)\s*[(（]\s*([$¥€£]|USD|CNY|EUR)\s*[)）]\s*$/i;
const TOTAL = /\btota(l|ux|les|li|is)\b|gesamt|summe|合計|[总總총]|합계/i;
const ID = /^\d{7,12}$|^\d[.,]\d+E\+?\d\d$/i;
const SIGNS = new Map(Object.entries({ $: 'USD', '¥': 'CNY' }));

const isDate = (text: string) => possibleDays(text.trim().replace(/\*$/, ''), undefined).length > 0;

/** The header: a dimension's name, then a heading with a currency for each of its values. */
function headerPlace(rows: Rows): number {
  return rows.findIndex((cells, place) => {
    const headings = cells.filter((cell) => MONEY_HEADING.test(cell));
    const label = cells.findIndex((cell) => cell.trim() && !/[)）]\s*$/.test(cell));
    const labels = rows.slice(place + 1).map((own) => own[label] ?? '');
    const hasTotalRow = labels
      .filter((text) => text.trim())
      .slice(0, 2)
      .some((text) => TOTAL.test(text));
    const isOwnLabel = /^(service|linked ?account)/i.test(cells[label] ?? '');
    return (
      headings.length > 0 &&
      labels.some(isDate) &&
      (hasTotalRow || (isOwnLabel && headings.some((text) => TOTAL.test(text))))
    );
  });
}

export const isCostExplorer = (head: Rows): boolean => headerPlace(head) >= 0;

/** A pivot table: a row for each day or month, a column for each service or account, and totals of both. */
export const readCostExplorer: ReadReport = (records, request) => {
  const { name, hints, costType } = request;
  const all = cleaned(records).filter(
    ({ cells }) => cells.some(Boolean) && !cells[0]?.startsWith('```'),
  );
  const top = headerPlace(all.map(({ cells }) => cells));
  const [header, ...below] = all.slice(top);
  const headings = header?.cells ?? [];
  const label = headings.findIndex((cell) => cell && !/[)）]$/.test(cell));
  const columns = headings.flatMap((heading, place) => {
    const [, title, unit = ''] = MONEY_HEADING.exec(heading) ?? [];
    const currency = readCurrency(unit) ?? hints.currency ?? SIGNS.get(unit) ?? '';
    return title === undefined ? [] : [{ heading, place, title, currency }];
  });
  const total = columns.findLast(({ title }) => TOTAL.test(title));
  const parts = columns.length > 1 ? columns.filter((column) => column !== total) : columns;

  const labelOf = ({ cells }: (typeof below)[number]) => cells[label] ?? '';
  // Grouped by account, it has the ids in a row of their own, above the names or below them.
  const accountRow =
    below.find((row) => /account( id| name)?$/i.test(labelOf(row))) ??
    all
      .slice(0, top)
      .findLast(({ cells }) => parts.some(({ place }) => ID.test(cells[place] ?? '')));
  const dated = below.filter((row) => row !== accountRow && !TOTAL.test(labelOf(row)));
  const totalRow = below.find((row) => TOTAL.test(labelOf(row)));
  const read = amountReader(
    dated.flatMap(({ cells }) => columns.map(({ place }) => cells[place] ?? '')),
    request,
  );
  const amountAt = (
    { cells, line }: (typeof below)[number],
    { place, heading }: (typeof columns)[number],
  ) => {
    const cell = cells[place];
    if (cell === undefined)
      throw new CellError(heading, '', 'as the line is cut off. Download the file again.', line);
    return read(cell, heading, line);
  };

  const subjects = parts.map(({ title, place, heading }) => {
    const both = [title, accountRow?.cells[place] ?? ''];
    if (both.some((text) => readId(text) === undefined)) {
      throw new CellError(
        heading,
        both[1] ?? '',
        'an id that a spreadsheet has rounded to a number. Use the file as it was downloaded.',
        accountRow?.line,
      );
    }
    const [, named, inBrackets] = /^(.*?) ?\((\d{12})\)$/.exec(title) ?? [];
    const id =
      inBrackets ??
      both.map((text) => twelveDigits(readId(text) ?? '')).find((text) => /^\d{12}$/.test(text));
    const byAccount =
      id !== undefined || /account|konto|compte|cuenta|アカウント/i.test(headings[label] ?? '');
    if (!byAccount || parts[0] === total)
      return { accountId: hints.account ?? NO_ACCOUNT, service: parts[0] === total ? '' : title };
    return {
      accountId: id ?? title,
      accountName: named ?? both.find((text) => text && !/^\d+$/.test(text)),
      service: '',
    };
  });

  const dates = dated.map((row) => labelOf(row).replace(/\*$/, ''));
  const order = hints.dates ?? dateOrder({ dates, firstDays: [] });
  const periods = dated.map((row, index) => {
    const [day, other] = possibleDays(dates[index] ?? '', order);
    if (day && !other) return { row, day, month: day.slice(0, 7) as Month };
    const why = day
      ? `which could be ${day} or ${other ?? ''}. Write dates as 2024-08-31, or ${setInEntry('dates: day-first')} (or month-first).`
      : 'which is not a date. Write it as 2024-08-31.';
    throw new CellError(headings[label] ?? '', labelOf(row), why, row.line);
  });
  const isDaily = unique(periods.map(({ month }) => month)).length < periods.length;

  const portions = [...groupBy(periods, ({ month }) => month)].map(([month, own]): Portion => {
    const lines = own.flatMap(({ row, day }) =>
      parts.map((column, index): DetailLine => ({
        month,
        provider: 'Amazon',
        accountId: NO_ACCOUNT,
        service: '',
        ...subjects[index],
        charge: /^(tax|credit|refund|.* discount)$/i.test(column.title)
          ? chargeOfRecordType(column.title)
          : 'usage',
        amount: amountAt(row, column),
        currency: column.currency,
        day: isDaily ? day : undefined,
      })),
    );
    const firstDay = own.map(({ day }) => day).sort()[0] ?? '';
    return {
      month,
      lines,
      rows: own.length,
      totals:
        total && columns.length > 1
          ? [{ amount: sum(own.map(({ row }) => amountAt(row, total))), currency: total.currency }]
          : undefined,
      reach: isDaily
        ? own
            .map(({ day }) => day)
            .sort()
            .at(-1)
        : undefined,
      findings: [
        finding(
          'cost-type-unstated',
          costType === 'UnblendedCost' ? 'note' : 'warning',
          `${name} does not say which kind of cost it holds. It is taken as ${costType}: check that Cost Explorer was set to that, with no filter.`,
        ),
        ...(firstDay.endsWith('-01')
          ? []
          : [
              finding(
                'files-start-late',
                'warning',
                `${name} starts on ${firstDay}, so it holds only a part of ${month}. Download it from the 1st.`,
              ),
            ]),
      ],
    };
  });

  const currency = parts[0]?.currency ?? '';
  const stated = totalRow && sum(parts.map((column) => amountAt(totalRow, column)));
  const found = sumOf(portions.flatMap(({ lines }) => lines));
  const faults =
    stated && roundMoney(stated.minus(found), currency).abs().gt(decimal('0.01'))
      ? [
          finding(
            'file-total-differs',
            'error',
            `${name} has a totals row for ${formatMoney({ amount: stated, currency })}, but its dated rows add up to ${formatMoney({ amount: found, currency })}. Download it again.`,
          ),
        ]
      : [];
  return {
    ...reportContents(
      'Cost Explorer download',
      portions.map((own) => ({ ...own, findings: [...own.findings, ...faults] })),
      periods.length,
      request,
    ),
    // Names without ids match no account of another file.
    wholeBill: !subjects.some(({ accountId }) => accountId === hints.account || ID.test(accountId)),
  };
};
