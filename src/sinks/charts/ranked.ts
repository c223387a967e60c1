import type { TopLevelSpec } from 'vega-lite';
import { oneLine } from '../../model/wording.js';
import { ACCENT, CREDIT, MUTED, REST } from './theme.js';

const SHARE_WIDTH = 56;
const DIGIT_WIDTH = 9;
const NARROW = 400;
/** With no canvas, Vega takes a letter to be about this much wider than it is. */
const OVERESTIMATE = 1.3;

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly amount: string;
  readonly share: string;
  /** For what is no one thing: Other, or the untagged. */
  readonly muted?: boolean | undefined;
}

/** A bar for each item under its name. The figures share the name's line, or on a phone the bar's. */
export function rankedChart(bars: readonly Bar[], width: number): TopLevelSpec {
  const values = bars.map((bar, row) => ({
    ...bar,
    row,
    name: oneLine(bar.name),
    size: Math.abs(bar.value),
    fill: (bar.muted ? REST : bar.value < 0 ? CREDIT : ACCENT).fill,
  }));
  const figuresWidth =
    Math.max(...bars.map(({ amount }) => amount.length)) * DIGIT_WIDTH + SHARE_WIDTH + 6;
  const [nameWidth, barWidth, rowHeight, figuresDy] =
    width < NARROW ? [width, width - figuresWidth, 46, 9] : [width - figuresWidth, width, 42, -10];
  const text = { type: 'text', fontSize: 14 } as const;
  const figure = { ...text, align: 'right', dy: figuresDy } as const;
  return {
    width,
    height: bars.length * rowHeight,
    autosize: 'none',
    data: { values },
    encoding: { y: { field: 'row', type: 'ordinal', axis: null } },
    layer: [
      {
        mark: { type: 'bar', height: 8, yOffset: 7, cornerRadius: 2 },
        encoding: {
          x: {
            field: 'size',
            type: 'quantitative',
            // A rounded stack would be clipped, and clips get ids that differ from run to run.
            stack: null,
            axis: null,
            scale: { nice: false, range: [0, barWidth] },
          },
          color: { field: 'fill', type: 'nominal', scale: null },
        },
      },
      {
        mark: { ...text, align: 'left', dy: -10, limit: nameWidth * OVERESTIMATE },
        encoding: { x: { value: 0 }, text: { field: 'name' } },
      },
      {
        mark: { ...figure, fontWeight: 600 },
        encoding: { x: { value: width - SHARE_WIDTH }, text: { field: 'amount' } },
      },
      {
        mark: { ...figure, fontSize: 12, color: MUTED },
        encoding: { x: { value: width }, text: { field: 'share' } },
      },
    ],
  };
}
