import { type Decimal, parseDecimal } from '../../../model/decimal.js';
import type { DecimalMark } from '../entry.js';

export interface WrittenAmount {
  /** Its value under each decimal mark that it can be read with. */
  readonly point?: Decimal | undefined;
  readonly comma?: Decimal | undefined;
  /** The currency sign or code beside it. */
  readonly sign: string;
}

const CURRENCY =
  /^(?:[A-Z]{0,3}\p{Sc}|[A-Z]{3}|kr\.?|zł|Kč|Ft|Rp|RM|円)|(?:\p{Sc}[A-Z]{0,2}|[A-Z]{3}|kr\.?|zł|Kč|Ft|円)(?=\)?-?$)/u;

// Groups are of three digits, or in India of two before the last three.
const WHOLE = String.raw`(?:\d*|[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d?(?:G\d\d)+G\d{3})`;
const shape = (group: string, mark: string) =>
  new RegExp(`^${WHOLE.replaceAll('G', `[${group}' ]`)}(?:[${mark}]\\d*)?(?:e[+-]?\\d+)?$`, 'i');
const SHAPES = { point: shape(',', '.'), comma: shape('.', ',') };

/** Reads `1,234.50`, `1.234,50 €`, `($12.00)`, `12.00-` and the like. Undefined if it is no amount. */
export function readAmount(cell: string): WrittenAmount | undefined {
  let text = cell.normalize('NFKC').replace(/[−–]/g, '-').replaceAll('’', "'").trim();
  let [minuses, sign] = [0, ''];
  const strip = (pattern: RegExp) => {
    const before = text;
    text = text.replace(pattern, '$1').trim();
    return text !== before;
  };
  const stripMinus = () => {
    if (strip(/^\((.*)\)$/) || strip(/^-(.*)$/) || strip(/^(.+)-$/)) minuses++;
  };
  // An accounting format shows zero as a dash.
  if (/^\p{Sc}? *- *\p{Sc}?$/u.test(text)) text = text.replace('-', '0');
  strip(/^['+](.*)$/);
  stripMinus();
  text = text.replace(CURRENCY, (found) => ((sign = found), '')).trim();
  stripMinus();
  if (minuses > 1 || !/\d/.test(text)) return undefined;

  const under = (mark: DecimalMark) => {
    if (!SHAPES[mark].test(text)) return undefined;
    const digits =
      mark === 'point' ? text.replace(/[,' ]/g, '') : text.replace(/[.' ]/g, '').replace(',', '.');
    return parseDecimal((minuses ? '-' : '') + digits);
  };
  const [point, comma] = [under('point'), under('comma')];
  return (point ?? comma) ? { point, comma, sign } : undefined;
}

/** The decimal mark that this amount alone proves. */
function markOf({ point, comma }: WrittenAmount): DecimalMark | undefined {
  if (point && comma) return undefined;
  return point ? 'point' : 'comma';
}

/** Its value, unless that depends on the decimal mark, as that of `1,234` does. */
export function clearValue({ point, comma }: WrittenAmount): Decimal | undefined {
  return point && comma && !point.eq(comma) ? undefined : (point ?? comma);
}

/** The one mark that these cells prove, `mixed` if they prove both. */
export function markAmong(cells: Iterable<string>): DecimalMark | 'mixed' | undefined {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const amount = /[.,]/.test(cell) ? readAmount(cell) : undefined;
    const mark = amount && markOf(amount);
    if (mark) marks.add(mark);
  }
  return marks.size > 1 ? 'mixed' : [...marks][0];
}
