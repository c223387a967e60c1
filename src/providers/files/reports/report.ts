import { isQuantity } from '../../../model/cost-type.js';
import { type Decimal, ZERO } from '../../../model/decimal.js';
import { RunError } from '../../../model/errors.js';
import { clearValue, markAmong, readAmount } from '../cells/amounts.js';
import { CellError, cleanText } from '../cells/text.js';
import type { Contents, Portion } from '../contents.js';
import { type Hints, setInEntry } from '../entry.js';
import type { CsvRecord } from '../read/records.js';
import type { Question } from '../sql/plan.js';

export interface ReportRequest extends Question {
  readonly name: string;
  readonly hints: Hints;
}

export type ReadReport = (records: readonly CsvRecord[], request: ReportRequest) => Contents;

export function cleaned(records: readonly CsvRecord[]): CsvRecord[] {
  return records.map(({ cells, line }) => ({ cells: cells.map(cleanText), line }));
}

/** Reads amounts by the decimal mark that all of `cells` prove. A report leaves a zero empty. */
export function amountReader(cells: readonly string[], { hints, costType }: ReportRequest) {
  if (isQuantity(costType)) {
    throw new RunError(
      `it has no column for ${costType}. Give -costtype a kind of cost, such as UnblendedCost.`,
    );
  }
  const found = hints.decimal ?? markAmong(cells);
  return (text: string, column: string, line: number): Decimal => {
    if (!text) return ZERO;
    const written = readAmount(text);
    if (!written)
      throw new CellError(
        column,
        text,
        'which is not an amount. Mend that cell, or download the file again.',
        line,
      );
    const mark = found ?? (text.includes(',') ? 'mixed' : 'point');
    const amount = clearValue(written) ?? (mark === 'mixed' ? undefined : written[mark]);
    if (amount) return amount;
    throw new CellError(
      column,
      text,
      `in which the mark could be for decimals or for thousands. Write plain numbers, or ${setInEntry('decimal: point')} (or comma).`,
      line,
    );
  };
}

export function reportContents(
  format: string,
  portions: readonly Portion[],
  rows: number,
  { fields = [] }: ReportRequest,
): Contents {
  const lines = portions.flatMap((portion) => portion.lines);
  return {
    format,
    portions,
    rows,
    summary: true,
    lacking: fields.filter((field) => lines.every((line) => line[field] === undefined)),
    identity: [],
    moments: lines.map((line) => ({ line, day: line.day ?? '', minutes: 0, fingerprint: [0] })),
  };
}
