import colors from 'picocolors';
import { type Decimal, percentOf, sum } from '../../model/decimal.js';
import { formatAmount, minorPlaces, roundMoney } from '../../model/money.js';
import type { Answer, Figures } from '../../model/query.js';
import { type Column, textCell } from '../../model/table.js';
import { oneLine } from '../../model/wording.js';
import type { Display } from '../summary.js';
import { textTable, wrap } from '../text-table.js';
import { answerHeading } from './phrases.js';

const BARS = '▁▂▃▄▅▆▇█';
const LONGEST_SPARKLINE = 31;
const LONGEST_NAME = 70;
const MARKS = { error: '✗', warning: '!', note: '·' } as const;

interface Line {
  readonly figures: Figures;
  /** What its share is of. */
  readonly whole: Decimal;
  readonly level: 'total' | 'group' | 'subgroup' | 'rest';
}

export function answerText(answer: Answer, display: Display): string {
  const { bold, dim, yellow, red } = colors.createColors(display.color);
  const tints = { error: red, warning: yellow, note: dim };
  const blocks = [
    wrap(answerHeading(answer), display.width).map(bold),
    ...answer.currencies.map((own) => currencyBlock(answer, own, display)),
    answer.currencies.length === 0 ? ['No spend matches.'] : [],
    answer.findings.flatMap(({ severity, message }) =>
      wrap(message, display.width - 2).map(
        (line, index) => `${index === 0 ? tints[severity](MARKS[severity]) : ' '} ${line}`,
      ),
    ),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
}

function currencyBlock(
  { question, periods }: Answer,
  { currency, total, groups }: Answer['currencies'][number],
  { color, width }: Display,
): string[] {
  const { bold, dim } = colors.createColors(color);
  const lines = [
    ...groups.shown.flatMap((group): Line[] => [
      { figures: group, whole: total.amount, level: 'group' },
      ...[...group.subgroups.shown, ...(group.subgroups.rest ? [group.subgroups.rest] : [])].map(
        (figures): Line => ({ figures, whole: group.amount, level: 'subgroup' }),
      ),
    ]),
    ...(groups.rest ? [{ figures: groups.rest, whole: total.amount, level: 'rest' } as const] : []),
    { figures: total, whole: total.amount, level: 'total' } as const,
  ];
  const money = (amount: Decimal) => formatAmount(amount, minorPlaces(currency));
  const unit = question.daily ? 'day' : 'month';
  const several = periods.length > 1;
  const possible: (Column & { text(line: Line): string | undefined })[] = [
    {
      name: `Total ${currency}`.trim(),
      kind: 'money',
      text: ({ figures }) => money(figures.amount),
    },
    {
      name: 'Share',
      kind: 'percent',
      text: ({ figures, whole }) => percent(percentOf(figures.amount, whole)),
    },
    {
      name: 'Average',
      kind: 'money',
      text: ({ figures: { average } }) => (several ? average && money(average) : ''),
    },
    {
      name: `Trend/${unit}`,
      kind: 'percent',
      text: ({ figures }) =>
        figures.stable ? 'stable' : signed(figures.trend, percent(figures.trend)),
    },
    {
      name: 'Change',
      kind: 'money',
      text: ({ figures: { change } }) =>
        change && signed(roundMoney(change.amount, currency), money(change.amount)),
    },
    {
      name: '%',
      kind: 'percent',
      text: ({ figures: { change } }) => signed(change?.percent, percent(change?.percent)),
    },
    { name: '', kind: 'text', text: ({ figures }) => (several ? sparkline(figures.costs) : '') },
  ];
  const columns = possible.filter((column) => lines.some((line) => column.text(line)));

  const nameOf = ({ figures, level }: Line) =>
    (level === 'subgroup' ? '  ' : '') + oneLine(figures.name);
  const draw = (longest: number) =>
    textTable({
      title: '',
      columns: [{ name: question.groupBy.join(' / '), kind: 'text' }, ...columns],
      rows: lines.map((line) =>
        [
          nameOf(line).length > longest ? '' : nameOf(line),
          ...columns.map((column) => column.text(line)),
        ].map(textCell),
      ),
    });
  // A name with no room beside its figures gets a line above them, so that it stays whole.
  const figuresWidth = draw(0)[1]?.replace(/^─+/, '').length ?? 0;
  const room = Math.min(width - figuresWidth, LONGEST_NAME);
  const [header = '', rule = '', ...body] = draw(room);

  const extremes = ({ highest, lowest }: Figures) =>
    several && highest && lowest
      ? [
          dim(
            `    highest ${highest.period} (${money(highest.amount)}), lowest ${lowest.period} (${money(lowest.amount)})`,
          ),
        ]
      : [];
  const { change } = total;
  return [
    dim(header),
    dim(rule),
    ...lines.flatMap((line, index) => {
      const { figures, level } = line;
      const text = [...(nameOf(line).length > room ? [nameOf(line)] : []), body[index] ?? ''];
      if (level === 'subgroup' || level === 'rest') return text;
      return [...(level === 'total' ? [dim(rule)] : []), ...text.map(bold), ...extremes(figures)];
    }),
    ...(change ? [dim(`    Change is ${change.period} on ${change.before}.`)] : []),
  ];
}

function percent(value: Decimal | undefined): string | undefined {
  return value && `${formatAmount(value, 1)}%`;
}

function signed(value: Decimal | undefined, text: string | undefined): string | undefined {
  return value?.gt(0) && text ? `+${text}` : text;
}

/** From the lowest period to the highest; a long span has the mean of several in each bar. */
function sparkline(costs: Figures['costs']): string {
  const size = Math.ceil(costs.length / LONGEST_SPARKLINE);
  const values = Array.from({ length: Math.ceil(costs.length / size) }, (_, bar) => {
    const known = costs.slice(bar * size, (bar + 1) * size).flatMap((cost) => cost ?? []);
    return known.length > 0 ? sum(known).toNumber() / known.length : undefined;
  });
  const known = values.filter((value) => value !== undefined);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const level = (value: number) => (high === low ? 0.5 : (value - low) / (high - low));
  return values
    .map((value) =>
      value === undefined ? '·' : BARS[Math.round(level(value) * (BARS.length - 1))],
    )
    .join('');
}
