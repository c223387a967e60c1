import type { TopLevelSpec } from 'vega-lite';
import { type Decimal, sum, ZERO } from '../../model/decimal.js';
import { formatAmount } from '../../model/money.js';
import { oneLine } from '../../model/wording.js';
import type { Series } from './series.js';
import { CONFIG, GAP, MUTED } from './theme.js';

const KEY_HEIGHT = 11;
const TOTAL_WIDTH = 34;

export interface Stack {
  /** Each label is unique; a line break in it is kept. An unknown period has no bar. */
  readonly periods: readonly { readonly label: string; readonly known: boolean }[];
  readonly series: readonly Series[];
  /** Each series' entry in a legend. Absent: the chart has none of its own. */
  readonly legend?: (series: Series) => string;
}

/** A bar for each period, stacked by series, with its total above it. */
export function stackedChart(
  { periods, series, legend }: Stack,
  { width, height }: { readonly width: number; readonly height: number },
) {
  const labelOf = (own: Series) => oneLine(legend?.(own) ?? own.key);
  const columns = periods.map(({ label, known }, index) => {
    const amounts = series.map((own) => own.amounts[index] ?? ZERO);
    const side = (sign: number) => sum(amounts.filter((one) => one.cmp(0) === sign)).toNumber();
    const text = known ? shortAmount(sum(amounts)) : 'no data';
    return { period: label, text, top: side(1), bottom: side(-1), amounts };
  });
  const top = Math.max(...columns.map((column) => column.top));
  const bottom = Math.min(...columns.map((column) => column.bottom));
  const span = top - bottom || 1;
  const step = width / periods.length;

  const pieces = columns.flatMap(({ period, amounts }) =>
    series.flatMap((own, order) => {
      const amount = amounts[order] ?? ZERO;
      const below = sum(amounts.slice(0, order).filter((one) => one.cmp(0) === amount.cmp(0)));
      const middle = below.plus(amount.div(2)).toNumber();
      return amount.eq(0) ? [] : [{ period, own, order, cost: amount.toNumber(), middle }];
    }),
  );
  const roomy = ({ cost }: { cost: number }) =>
    step >= 16 && (Math.abs(cost) / span) * height * 0.85 >= KEY_HEIGHT;
  const keys = series.flatMap(
    (one) => pieces.findLast((piece) => piece.own === one && roomy(piece)) ?? [],
  );
  const y = (field: string) => ({ field, type: 'quantitative' as const });

  return {
    width,
    height,
    encoding: {
      x: {
        field: 'period',
        type: 'ordinal',
        scale: { domain: periods.map(({ label }) => label), paddingInner: step > 60 ? 0.36 : 0.2 },
        axis: {
          labelAngle: 0,
          labelExpr: 'split(datum.label, "\\n")',
          values: everyNth(periods, width).map(({ label }) => label),
        },
      },
    },
    layer: [
      {
        data: {
          values: pieces.map(({ period, own, order, cost }) => ({
            period,
            series: labelOf(own),
            order,
            cost,
          })),
        },
        mark: { type: 'bar', stroke: GAP, strokeWidth: step > 12 ? 1 : 0 },
        encoding: {
          y: {
            ...y('cost'),
            scale: { domain: [bottom, top + span * 0.08], nice: false },
            axis: {
              tickCount: 5,
              format: span >= 5000 ? '~s' : ',~f',
              labelExpr: 'datum.value ? replace(datum.label, "G", "B") : "0"',
            },
          },
          order: { field: 'order' },
          color: {
            field: 'series',
            type: 'nominal',
            scale: { domain: series.map(labelOf), range: series.map(({ fill }) => fill) },
            legend: legend ? { symbolType: 'square', symbolStrokeWidth: 0 } : null,
          },
        },
      },
      {
        data: {
          values: keys.map(({ period, middle, own: { key, ink } }) => ({
            period,
            middle,
            key,
            ink,
          })),
        },
        mark: { type: 'text', fontSize: 10, fontWeight: 600 },
        encoding: {
          y: y('middle'),
          text: { field: 'key' },
          fill: { field: 'ink', type: 'nominal', scale: null },
        },
      },
      {
        data: {
          values:
            step < TOTAL_WIDTH
              ? []
              : columns.map(({ period, top, text }) => ({ period, top, text })),
        },
        mark: { type: 'text', dy: -10, fontWeight: 600, fontSize: step < 50 ? 11 : 12 },
        encoding: { y: y('top'), text: { field: 'text' } },
      },
      {
        data: { values: [{ zero: 0 }] },
        mark: { type: 'rule', color: MUTED },
        encoding: { x: { value: 0 }, x2: { value: width }, y: y('zero') },
      },
    ],
  } satisfies TopLevelSpec;
}

/** Without a background or padding, to sit in a page. */
export function embedded(chart: TopLevelSpec): TopLevelSpec {
  return { ...chart, config: CONFIG, background: 'transparent', padding: 0 };
}

/** As many as have room for a label, ending with the last. */
function everyNth<Item>(items: readonly Item[], width: number): Item[] {
  const nth = Math.ceil((items.length * 36) / width);
  return items.filter((_, index) => (items.length - 1 - index) % nth === 0);
}

/** `52.3k`, `1.20M`, `840`, `20.28`. */
function shortAmount(amount: Decimal): string {
  const units = [
    [1e9, 'B'],
    [1e6, 'M'],
    [1e3, 'k'],
  ] as const;
  const [size, unit] = units.find(([least]) => amount.abs().gte(least)) ?? [1, ''];
  const scaled = amount.div(size);
  const places = scaled.abs().gte(100) ? 0 : unit && scaled.abs().gte(10) ? 1 : 2;
  return formatAmount(scaled, places) + unit;
}
