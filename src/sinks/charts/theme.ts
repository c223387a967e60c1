import type { Config } from 'vega-lite';

/** A page restyles these for dark mode by their values, so each has one use. */
export const INK = '#182230';
export const MUTED = '#586376';
export const GRID = '#e4e8ef';
export const GAP = '#fefefe';

export interface Paint {
  readonly fill: string;
  /** For text on `fill`. */
  readonly ink: string;
}

const deep = (fill: string): Paint => ({ fill, ink: '#ffffff' });
const pale = (fill: string): Paint => ({ fill, ink: '#101828' });

export const ACCENT = deep('#3866d6');
export const REST = pale('#b3bccb');
export const CREDIT = pale('#6fcf97');

/** Deep and pale take turns, so that neighbours differ in grey too. All stand out on white or black. */
export const SERIES: readonly Paint[] = [
  ACCENT,
  pale('#62c3cb'),
  deep('#7d5bc6'),
  pale('#f5b453'),
  deep('#2c7f5e'),
  pale('#f29aa8'),
  deep('#a85f28'),
  pale('#a3c1f7'),
  deep('#b53d6b'),
  pale('#bfd674'),
];

export const FONT = 'system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif';

export const CONFIG: Config = {
  font: FONT,
  aria: false,
  view: { stroke: null },
  axis: {
    labelColor: MUTED,
    labelFontSize: 12,
    labelPadding: 8,
    gridColor: GRID,
    domain: false,
    ticks: false,
    title: null,
  },
  text: { color: INK, fontSize: 12 },
  title: { color: INK, subtitleColor: MUTED, anchor: 'start', fontSize: 16, offset: 16 },
  legend: { labelColor: INK, labelFontSize: 12, labelLimit: 460, rowPadding: 6, title: null },
};
