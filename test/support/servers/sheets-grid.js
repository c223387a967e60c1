// A tab's cells and ranges. `tab.cells[row][column]` is `{ userEnteredValue, userEnteredFormat }`.

export class Refusal extends Error {}

export function refuse(message) {
  throw new Refusal(message);
}

export const letters = (column) =>
  (column < 26 ? '' : letters(Math.floor(column / 26) - 1)) +
  String.fromCharCode(65 + (column % 26));
const columnOf = (name) =>
  [...name].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

/** `B2:C3`, `B2`, `B:C` or `2:3` as a GridRange. */
export function gridRange(a1) {
  const [first, last = first] = a1.split(':').map((end) => /^([A-Z]*)(\d*)$/.exec(end));
  return {
    ...(first[2] && { startRowIndex: first[2] - 1 }),
    ...(last[2] && { endRowIndex: +last[2] }),
    ...(first[1] && { startColumnIndex: columnOf(first[1]) }),
    ...(last[1] && { endColumnIndex: columnOf(last[1]) + 1 }),
  };
}

export function boxOf({ properties: { gridProperties: grid } }, range = {}) {
  return {
    top: range.startRowIndex ?? 0,
    left: range.startColumnIndex ?? 0,
    bottom: range.endRowIndex ?? grid.rowCount,
    right: range.endColumnIndex ?? grid.columnCount,
  };
}

export function refuseBeyondGrid({ properties: { title, gridProperties: grid } }, box) {
  if (box.bottom <= grid.rowCount && box.right <= grid.columnCount) return box;
  return refuse(
    `Range (${title}!${letters(box.left)}${box.top + 1}:${letters(box.right - 1)}${box.bottom}) exceeds grid limits. Max rows: ${grid.rowCount}, max columns: ${grid.columnCount}`,
  );
}

export function* placesIn({ top, left, bottom, right }) {
  for (let row = top; row < bottom; row++)
    for (let column = left; column < right; column++) yield [row, column];
}

export const holds = (box, [row, column]) =>
  row >= box.top && row < box.bottom && column >= box.left && column < box.right;

/** The cell as it is after a move: its formula's relative references move with it. */
export function shifted(cell, down, across) {
  const formula = cell?.userEnteredValue?.formulaValue;
  if (!formula) return cell;
  const formulaValue = formula.replace(
    /"[^"]*"|'[^']*'|(\$?)([A-Z]{1,3})(\$?)(\d+)/g,
    (match, fixColumn, column, fixRow, row) =>
      column === undefined
        ? match
        : `${fixColumn}${fixColumn ? column : letters(columnOf(column) + across)}${fixRow}${fixRow ? row : +row + down}`,
  );
  return { ...cell, userEnteredValue: { formulaValue } };
}

/** A plain value, or `{ formula, shows }`, as a cell. Text that starts with `=` is a formula. */
export function seededCell(value) {
  if (value === '' || value === undefined) return undefined;
  if (typeof value === 'number') return { userEnteredValue: { numberValue: value } };
  if (typeof value === 'object')
    return { userEnteredValue: { formulaValue: value.formula }, shows: value.shows };
  // INDIRECT shows an error from before its tab existed, until it is pasted again.
  if (value.startsWith('='))
    return { userEnteredValue: { formulaValue: value }, stale: value.includes('INDIRECT') };
  return { userEnteredValue: { stringValue: value } };
}

/** Works out `=SUM(A1:B2)` only; any other formula gives what the test said it `shows`. */
export function rendered(tab, cell, option, locale) {
  const { stringValue, numberValue, formulaValue } = cell?.userEnteredValue ?? {};
  if (formulaValue && option === 'FORMULA') return formulaValue;
  const commaDecimal = (1.5).toLocaleString(locale.replace('_', '-')).includes(',');
  const value = formulaValue
    ? calculated(tab, cell, commaDecimal)
    : (stringValue ?? numberValue ?? '');
  if (option !== 'FORMATTED_VALUE' || typeof value !== 'number') return value;
  return value.toLocaleString(locale.replace('_', '-'), { maximumFractionDigits: 2 });
}

function calculated(tab, { userEnteredValue: { formulaValue }, stale, shows = '' }, commaDecimal) {
  if (commaDecimal && formulaValue.replace(/"[^"]*"/g, '').includes(',')) return '#ERROR!';
  const summed = /^=SUM\(([A-Z]+\d+:[A-Z]+\d+)\)$/.exec(formulaValue)?.[1];
  if (!summed) return stale ? '#REF!' : shows;
  let sum = 0;
  for (const [row, column] of placesIn(boxOf(tab, gridRange(summed))))
    sum += tab.cells[row]?.[column]?.userEnteredValue?.numberValue ?? 0;
  return sum;
}

/** Rows of values, without the empty cells and rows at the end. */
export function valuesIn(tab, box, option, locale) {
  const rows = Array.from(tab.cells.slice(box.top, box.bottom), (cells = []) => {
    const values = Array.from(cells.slice(box.left, box.right), (cell) =>
      rendered(tab, cell, option, locale),
    );
    return values.slice(0, values.findLastIndex((value) => value !== '') + 1);
  });
  return rows.slice(0, rows.findLastIndex((values) => values.length > 0) + 1);
}
