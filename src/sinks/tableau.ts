import { accountKey } from '../model/account.js';
import { compareText, groupBy } from '../model/collections.js';
import { type Decimal, decimal, sum, sumOf } from '../model/decimal.js';
import type { DetailField } from '../model/detail.js';
import { sumsBy } from '../model/leading.js';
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
  // An account's id may be spelled one way in one month and another in the next.
  const spellings = groupBy(lines, (line) =>
    [line.provider, line.accountId, line.currency].join('\n'),
  );
  const accounts = groupBy(spellings.values(), ([line]) => `${accountKey(line)}\n${line.currency}`);
  const rows = [...accounts.values()]
    .flatMap((own) => comparable(own.flat(), month))
    .flatMap(({ own, resource }) => {
      const line = own.find((one) => one.month === month);
      const months = sumsBy(own, (one) => one.month);
      const amount = months.get(month);
      const earlier = [...months].flatMap(([past, cost]) =>
        past !== month && cost.gt(0) ? cost : [],
      );
      if (!line || !amount || earlier.length === 0 || roundMoney(amount, line.currency).lte(0))
        return [];
      const [spent, scaled] = [sum(earlier), amount.times(earlier.length)];
      if (scaled.lte(spent.times(limit))) return [];
      const mean = spent.div(earlier.length);
      return { ...line, resource, amount, mean, ratio: scaled.div(spent), months: earlier.length };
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

/** One account's lines by resource, in the months that name any; failing this month and one more, by service. */
function comparable(lines: readonly SplitLine[], month: Month) {
  const naming = new Set(lines.filter((line) => line.resource).map((line) => line.month));
  const byResource = naming.has(month) && naming.size > 1;
  const resourceOf = (line: SplitLine) => (byResource ? line.resource : undefined);
  const groups = groupBy(
    lines.filter((line) => !byResource || naming.has(line.month)),
    (line) => `${line.service}\n${resourceOf(line) ?? ''}`,
  );
  return [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, own]) => ({ own, resource: resourceOf(own[0]) }));
}

function numberField<Row>(name: string, places: number, of: (row: Row) => Decimal): Field<Row> {
  return { name, kind: 'number', cell: (row) => ({ kind: 'number', value: of(row), places }) };
}
