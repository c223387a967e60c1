import { accountKey } from '../model/account.js';
import { compareText, groupBy } from '../model/collections.js';
import { type Decimal, decimal, sumOf } from '../model/decimal.js';
import type { DetailField } from '../model/detail.js';
import { roundMoney } from '../model/money.js';
import type { Month } from '../model/month.js';
import type { ReportDetail, SplitLine } from '../model/report-detail.js';
import type { EarlierMonth, Report } from '../model/report.js';
import { isGross } from '../model/statement.js';
import { type Field, moneyField, type Table, tableOf, textField } from '../model/table.js';
import { ACCOUNT_FIELDS, COST_FIELD, CURRENCY_FIELD, dateField } from './bi-fields.js';
import { toCsv } from './csv.js';
import type { OutputFile } from './sink.js';

const TOP_SERVICES = 10;
const DEFAULT_RISK_RATIO = decimal('1.33');
const FIELDS: readonly DetailField[] = ['resource', 'operation', 'usageType'];

export const files: readonly OutputFile[] = [
  {
    name: (month) => `top-${month}.csv`,
    render: async (report, { detail }) =>
      toCsv(topTable(report.month, await grossLines([report], FIELDS, detail))),
  },
  {
    name: (month) => `risks-${month}.csv`,
    render: async (report, { detail }) => {
      const lines = await grossLines([...report.earlier, report], ['resource'], detail);
      return toCsv(risksTable(report, lines, detail.riskRatio ?? DEFAULT_RISK_RATIO));
    },
  },
];

/** Spend before credits and tax, as in the sheet's service columns. */
async function grossLines(
  months: readonly EarlierMonth[],
  fields: readonly DetailField[],
  detail: ReportDetail,
): Promise<SplitLine[]> {
  const lines =
    (await detail.lines?.(
      months.map(({ month }) => month),
      fields,
    )) ??
    months.flatMap(({ month, rows }) =>
      rows.flatMap((row) => row.lines.map((line) => ({ ...line, month, split: false }))),
    );
  return lines.filter(({ charge }) => isGross(charge));
}

/** Sums the lines that share a key, dearest first. */
function summed(lines: readonly SplitLine[], keyOf: (line: SplitLine) => (string | undefined)[]) {
  return [...groupBy(lines, (line) => keyOf(line).join('\n'))]
    .map(([key, own]) => ({ ...own[0], key, own, amount: sumOf(own) }))
    .sort((a, b) => b.amount.cmp(a.amount) || compareText(a.key, b.key));
}

function topTable(month: Month, lines: readonly SplitLine[]): Table {
  const rows = [...groupBy(lines, (line) => line.currency)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, inCurrency]) =>
      summed(inCurrency, (line) => [line.provider, line.service])
        .slice(0, TOP_SERVICES)
        .flatMap(({ own }, index) =>
          summed(own, (line) => [
            line.accountId,
            line.resource,
            line.operation,
            line.usageType,
          ]).map((row) => ({ ...row, rank: index + 1 })),
        ),
    );
  return tableOf('Top services', rows, [
    dateField(month),
    numberField('Rank', 0, (row) => decimal(row.rank)),
    textField('Service', (row) => row.service),
    ...ACCOUNT_FIELDS,
    textField('Resource', (row) => row.resource),
    textField('Operation', (row) => row.operation),
    textField('Usage Type', (row) => row.usageType),
    COST_FIELD,
    CURRENCY_FIELD,
  ]);
}

function risksTable({ month }: Report, lines: readonly SplitLine[], limit: Decimal): Table {
  const accounts = groupBy(lines, (line) => `${accountKey(line)}\n${line.currency}`);
  const rows = [...accounts.values()]
    .flatMap((own) => summed(comparable(own, month), (line) => [line.service, line.resource]))
    .flatMap(({ own }) => {
      const months = summed(own, (line) => [line.month]);
      const now = months.find((one) => one.month === month);
      const earlier = months.filter((one) => one !== now && one.amount.gt(0));
      if (!now || earlier.length === 0 || roundMoney(now.amount, now.currency).lte(0)) return [];
      const spent = sumOf(earlier);
      const scaled = now.amount.times(earlier.length);
      if (scaled.lte(spent.times(limit))) return [];
      const mean = spent.div(earlier.length);
      return [{ ...now, mean, ratio: scaled.div(spent), months: earlier.length }];
    })
    .sort((a, b) => b.ratio.cmp(a.ratio) || b.amount.cmp(a.amount));
  return tableOf('Risks', rows, [
    dateField(month),
    ...ACCOUNT_FIELDS,
    textField('Service', (row) => row.service),
    textField('Resource', (row) => row.resource),
    COST_FIELD,
    moneyField('Mean', (row) => row.mean, 6),
    numberField('Ratio', 4, (row) => row.ratio),
    numberField('Months', 0, (row) => decimal(row.months)),
    CURRENCY_FIELD,
  ]);
}

/** One account's months that name resources; failing this month and one more, all by service. */
function comparable(lines: readonly SplitLine[], month: Month): SplitLine[] {
  const naming = new Set(lines.filter((line) => line.resource).map((line) => line.month));
  return naming.has(month) && naming.size > 1
    ? lines.filter((line) => naming.has(line.month))
    : lines.map((line) => ({ ...line, resource: undefined }));
}

function numberField<Row>(name: string, places: number, of: (row: Row) => Decimal): Field<Row> {
  return { name, kind: 'number', cell: (row) => ({ kind: 'number', value: of(row), places }) };
}
