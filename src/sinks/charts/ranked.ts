import type { TopLevelSpec } from 'vega-lite';
import { oneLine } from '../../model/wording.js';
import { ACCENT, CREDIT, MUTED, REST } from './theme.js';

const ROW_HEIGHT = 42;
const SHARE_WIDTH = 56;
const DIGIT_WIDTH = 8;

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly amount: string;
  readonly share: string;
  /** For what is no one thing: Other, or the untagged. */
  readonly muted?: boolean | undefined;
}

/** A bar for each item, with its name, amount and share on the line above, so it fits a phone. */
export function rankedChart(bars: readonly Bar[], width: number): TopLevelSpec {
  const values = bars.map((bar, row) => ({
    ...bar,
    row,
    name: oneLine(bar.name),
    size: Math.abs(bar.value),
    fill: (bar.muted ? REST : bar.value < 0 ? CREDIT : ACCENT).fill,
  }));
  const amountWidth = Math.max(...bars.map(({ amount }) => amount.length)) * DIGIT_WIDTH;
  const text = { type: 'text', dy: -10, fontSize: 14 } as const;
  return {
    width,
    height: bars.length * ROW_HEIGHT,
    autosize: 'none',
    data: { values },
    encoding: { y: { field: 'row', type: 'ordinal', axis: null } },
    layer: [
      {
        mark: { type: 'bar', height: 8, yOffset: 6, cornerRadius: 2 },
        encoding: {
          x: {
            field: 'size',
            type: 'quantitative',
            stack: null,
            axis: null,
            scale: { nice: false },
          },
          color: { field: 'fill', type: 'nominal', scale: null },
        },
      },
      {
        // With no canvas, Vega takes a letter to be much wider than it is.
        mark: { ...text, align: 'left', limit: (width - SHARE_WIDTH - amountWidth - 8) * 1.3 },
        encoding: { x: { value: 0 }, text: { field: 'name' } },
      },
      {
        mark: { ...text, align: 'right', fontWeight: 600 },
        encoding: { x: { value: width - SHARE_WIDTH }, text: { field: 'amount' } },
      },
      {
        mark: { ...text, align: 'right', fontSize: 12, color: MUTED },
        encoding: { x: { value: width }, text: { field: 'share' } },
      },
    ],
  };
}
