import { Decimal as ArrowDecimal, makeData, makeVector, Utf8, type Vector } from 'apache-arrow';
import { type Decimal, decimal, plain } from '../model/decimal.js';

export const DECIMAL_PLACES = 18;
const DECIMAL_DIGITS = 38;
const WORDS = 4;

/** Laid out in one go, which is many times faster than the library's builder. */
export function textColumn(values: readonly (string | undefined)[]): Vector<Utf8> {
  const texts = values.map((value) => value?.toWellFormed());
  const valueOffsets = new Int32Array(texts.length + 1);
  const nullBitmap = new Uint8Array(Math.ceil(texts.length / 8));
  let end = 0;
  texts.forEach((text, row) => {
    if (text !== undefined) nullBitmap[row >> 3] = (nullBitmap[row >> 3] ?? 0) | (1 << (row & 7));
    end += text ? Buffer.byteLength(text) : 0;
    valueOffsets[row + 1] = end;
  });
  const data = new TextEncoder().encode(texts.join(''));
  const nullCount = texts.filter((text) => text === undefined).length;
  return makeVector(
    makeData({ type: new Utf8(), length: texts.length, nullCount, nullBitmap, valueOffsets, data }),
  );
}

/** decimal128(38, 18). The library takes only the raw little-endian words of each unscaled value. */
export function decimalColumn(values: readonly Decimal[]): Vector<ArrowDecimal> {
  const words = new Uint32Array(values.length * WORDS);
  values.forEach((value, row) => {
    const unscaled = BigInt(plain(value, DECIMAL_PLACES).replace('.', ''));
    if (unscaled.toString().replace('-', '').length > DECIMAL_DIGITS) {
      throw new RangeError(`${plain(value)} is too large for an Arrow decimal`);
    }
    for (let word = 0; word < WORDS; word++) {
      words[row * WORDS + word] = Number(BigInt.asUintN(32, unscaled >> BigInt(32 * word)));
    }
  });
  const type = new ArrowDecimal(DECIMAL_PLACES, DECIMAL_DIGITS, WORDS * 32);
  return makeVector(makeData({ type, length: values.length, data: words }));
}

/** Reads one value of a `decimalColumn`. */
export function decimalOf(words: Uint32Array): Decimal {
  const unsigned = Array.from(words).reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  return decimal(`${BigInt.asIntN(WORDS * 32, unsigned).toString()}e-${String(DECIMAL_PLACES)}`);
}
