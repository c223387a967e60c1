import { groupBy } from '../../model/collections.js';
import { areaOf } from './grid.js';
import type { Area, Values } from './replies.js';
import { sameTitle } from './tab-name.js';

export interface MainCells {
  /** As displayed: a formula or a date may spell the tab's name. */
  readonly shown: Values;
  readonly formulas: Values;
}

/**
 * The formulas under the cell that names the tab, from the first to the last; one area for each
 * column that has such a cell. Undefined when no cell names the tab.
 */
export function referringAreas({ shown, formulas }: MainCells, title: string): Area[] | undefined {
  const cells = shown.flatMap((values, row) =>
    values.map((value, column) => ({ row, column, text: String(value) })),
  );
  const exact = cells.filter(({ text }) => sameTitle(text.trim(), title.trim()));
  const underExact = formulasUnder(exact, formulas);
  if (underExact.length > 0) return underExact;
  const mention = mentionOf(title);
  const mentions = cells.filter(({ text }) => mention.test(text));
  return exact.length + mentions.length > 0 ? formulasUnder(mentions, formulas) : undefined;
}

function formulasUnder(
  naming: readonly { readonly row: number; readonly column: number }[],
  formulas: Values,
): Area[] {
  const columns = [...groupBy(naming, ({ column }) => column).values()].map(
    ([{ row, column }]) => ({
      column,
      below: formulas.flatMap((values, at) => {
        const text = values[column];
        return at > row && isFormula(text) ? [{ at, text }] : [];
      }),
    }),
  );
  // A heading may mention the month above formulas that have nothing to do with its tab.
  const lookups = columns.filter(({ below }) => below.some(({ text }) => /INDIRECT/i.test(text)));
  return (lookups.length > 0 ? lookups : columns).flatMap(({ column, below }) => {
    const [first, last] = [below[0], below.at(-1)];
    return first && last ? [areaOf([first.at, last.at + 1], [column, column + 1])] : [];
  });
}

/**
 * The stretches of `area` that hold formulas. The cells between them are not pasted: a value
 * that an array formula spills there would become a constant, and break that formula.
 */
export function formulaRuns(area: Area, formulas: Values, merges: readonly Area[]): Area[] {
  const column = area.startColumnIndex;
  const mergedDown = merges.filter(
    (merge) => merge.startColumnIndex === column && merge.endColumnIndex === column + 1,
  );
  const runs: Area[] = [];
  for (let row = area.startRowIndex; row < area.endRowIndex; row++) {
    const last = runs.at(-1);
    if (!isFormula(formulas[row]?.[column]) || (last && row < last.endRowIndex)) continue;
    const end = mergedDown.find((merge) => merge.startRowIndex === row)?.endRowIndex ?? row + 1;
    if (last?.endRowIndex === row) last.endRowIndex = end;
    else runs.push(areaOf([row, end], [column, column + 1]));
  }
  return runs;
}

export function isFormula(cell: unknown): cell is `=${string}` {
  return typeof cell === 'string' && cell.startsWith('=');
}

/** The name on its own: `1/2024` is neither in `11/2024` nor in `8/1/2024`. */
function mentionOf(title: string): RegExp {
  const word = String.raw`[\p{L}\p{N}]`;
  const literal = title.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const before = /^\d/.test(title) ? String.raw`(?<!\d[/.-]?)` : `(?:(?<!${word})|(?!${word}))`;
  const after = /\d$/.test(title) ? String.raw`(?![/.-]?\d)` : `(?:(?<!${word})|(?!${word}))`;
  return new RegExp(before + literal + after, 'iu');
}

/** Whether a formula points straight at the tab's cells, which deleting rows would narrow or break. */
export function pointsInto({ formulas }: MainCells, title: string): boolean {
  const spellings = [`${title.replaceAll("'", "''")}'!`, `${title}!`].map((text) =>
    text.toLowerCase(),
  );
  return formulas
    .flat()
    .filter(isFormula)
    .some((formula) => spellings.some((spelling) => formula.toLowerCase().includes(spelling)));
}
