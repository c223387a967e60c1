import type { TopLevelSpec } from 'vega-lite';
import { groupBy } from '../../model/collections.js';
import { sum, ZERO } from '../../model/decimal.js';
import { sumsBy } from '../../model/leading.js';
import { formatMoney } from '../../model/money.js';
import { type Month, monthName } from '../../model/month.js';
import type { Answer } from '../../model/query.js';
import { oneLine } from '../../model/wording.js';
import { drawSvg } from '../charts/draw.js';
import { foldedSeries } from '../charts/series.js';
import { stackedChart } from '../charts/stacked.js';
import { CONFIG } from '../charts/theme.js';
import { wrap } from '../text-table.js';
import { answerHeading } from './phrases.js';

const SCHEMA = 'https://vega.github.io/schema/vega-lite/v6.json';
const SIZE = { width: 680, height: 320 };
const [LONGEST_NAME, LONGEST_LINE] = [44, 130];

/** The first grouping, stacked by period, with a chart for each currency. */
export async function answerChart(answer: Answer, form: 'svg' | 'spec'): Promise<string> {
  const { periods, rows, currencies, findings } = answer;
  const charts = currencies.map(({ currency, total }) => {
    const groups = groupBy(
      rows.filter((row) => row.currency === currency),
      (row) => row.names[0] ?? '',
    );
    const series = foldedSeries(
      [...groups].map(([name, own]) => {
        const sums = sumsBy(own, (row) => row.period);
        return { name, amounts: periods.map((period) => sums.get(period) ?? ZERO) };
      }),
    );
    const stack = {
      periods: periods.map((period, index) => ({
        label: periodLabel(period, periods.length > 365),
        known: total.costs[index] !== undefined,
      })),
      series,
      legend: ({ key, name, amounts }: (typeof series)[number]) =>
        `${key}. ${shortened(name, LONGEST_NAME)}: ${formatMoney({ amount: sum(amounts), currency })}`,
    };
    return {
      ...stackedChart(stack, SIZE),
      title: { text: formatMoney({ amount: total.amount, currency }), fontSize: 13, offset: 8 },
    };
  });
  const spec: TopLevelSpec = {
    $schema: SCHEMA,
    title: {
      text: answerHeading(answer),
      // The picture travels without the rest of the answer, so it carries what it leaves out.
      subtitle: findings.flatMap(({ message }) => wrap(message, LONGEST_LINE)),
      subtitlePadding: 8,
    },
    background: 'white',
    padding: 24,
    config: CONFIG,
    vconcat: charts,
    resolve: { scale: { color: 'independent' } },
  };
  return form === 'svg' ? drawSvg(spec) : `${JSON.stringify(spec, null, 2)}\n`;
}

function periodLabel(period: string, withYear: boolean): string {
  const [year, day] = [period.slice(0, 4), period.slice(8)];
  const month = monthName(period.slice(0, 7) as Month).slice(0, 3);
  if (!day) return `${month}\n${year}`;
  return [Number(day), month, ...(withYear ? [year] : [])].join('\n');
}

/** Keeps both ends, since resource ids differ at the last. */
function shortened(name: string, longest: number): string {
  const letters = Array.from(oneLine(name));
  if (letters.length <= longest) return name;
  const head = Math.floor(longest / 2);
  return [...letters.slice(0, head), '…', ...letters.slice(head + 1 - longest)].join('');
}
