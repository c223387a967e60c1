// What each kind of request in a batchUpdate does to a workbook, and what Google refuses.
import { boxOf, holds, placesIn, refuse, refuseBeyondGrid, shifted } from './sheets-grid.js';

const MOST_CELLS = 10_000_000;
const PROTECTED =
  'You are trying to edit a protected cell or object. Please contact the spreadsheet owner to remove protection if you need to edit.';

export function newTab(properties) {
  const gridProperties = { rowCount: 1000, columnCount: 26, ...properties.gridProperties };
  return {
    properties: { sheetType: 'GRID', ...properties, gridProperties },
    cells: [],
    charts: [],
    conditionalFormats: [],
    merges: [],
    protectedRanges: [],
    filteredRows: [],
    pixels: { COLUMNS: [], ROWS: [] },
  };
}

const tabWithId = ({ tabs }, sheetId = 0) =>
  tabs.find(({ properties }) => properties.sheetId === sheetId) ??
  refuse(`No grid with id: ${sheetId}`);

function located(book, range) {
  const tab = tabWithId(book, range.sheetId);
  const box = refuseBeyondGrid(tab, boxOf(tab, range));
  if (box.top >= box.bottom || box.left >= box.right) refuse('The range is empty.');
  return [tab, box];
}

function checkTabs({ tabs }, tab, tooFewRows) {
  const { title, gridProperties: grid } = tab.properties;
  if (title.length > 100) refuse('The sheet name cannot be greater than 100 characters.');
  if (
    tabs.some(
      (other) => other !== tab && other.properties.title.toLowerCase() === title.toLowerCase(),
    )
  )
    refuse(`A sheet with the name "${title}" already exists. Please enter another name.`);
  if (
    grid.rowCount <= (grid.frozenRowCount ?? 0) ||
    grid.columnCount <= (grid.frozenColumnCount ?? 0)
  )
    refuse(tooFewRows);
  if (tabs.every(({ properties }) => properties.hidden))
    refuse("You can't hide all the sheets in a document.");
  const cells = tabs.reduce(
    (sum, { properties: { gridProperties: own } }) => sum + own.rowCount * own.columnCount,
    0,
  );
  if (cells > MOST_CELLS)
    refuse(
      `This action would increase the number of cells in the workbook above the limit of ${MOST_CELLS} cells.`,
    );
}

function put(tab, place, change) {
  for (const {
    range,
    unprotectedRanges = [],
    requestingUserCanEdit,
    warningOnly,
  } of tab.protectedRanges) {
    const covers = (some) => holds(boxOf(tab, some), place);
    if (!requestingUserCanEdit && !warningOnly && covers(range) && !unprotectedRanges.some(covers))
      refuse(PROTECTED);
  }
  const row = (tab.cells[place[0]] ??= []);
  row[place[1]] = change(row[place[1]]);
}

/** `old`, with the parts that `fields` names taken from `cell`. */
function masked(old, cell = {}, fields) {
  const { userEnteredValue: value = {} } = cell;
  if (
    Object.keys(value).length > 1 ||
    ('numberValue' in value && typeof value.numberValue !== 'number')
  )
    refuse('Invalid value at userEnteredValue.');
  if (value.stringValue?.length > 50_000)
    refuse('Your input contains more than the maximum of 50000 characters in a single cell.');
  if (fields === '*') return cell;
  if (fields === 'userEnteredValue')
    return { userEnteredFormat: old?.userEnteredFormat, userEnteredValue: cell.userEnteredValue };
  const parts =
    /^userEnteredFormat\((.+)\)$/.exec(fields)?.[1] ?? refuse(`Invalid field: ${fields}`);
  const given = parts.split(',').map((part) => [part, cell.userEnteredFormat?.[part]]);
  return { ...old, userEnteredFormat: { ...old?.userEnteredFormat, ...Object.fromEntries(given) } };
}

export const REQUESTS = {
  addSheet(book, { properties }) {
    const { sheetId = book.nextId++, index = book.tabs.length } = properties;
    if (!(sheetId >= 0 && sheetId < 2 ** 31)) refuse('Invalid value at sheet_id (TYPE_INT32).');
    if (book.tabs.some((tab) => tab.properties.sheetId === sheetId))
      refuse(`Sheet with id ${sheetId} already exists.`);
    const tab = newTab({ ...properties, sheetId });
    book.tabs.splice(index, 0, tab);
    checkTabs(book, tab, "You can't freeze all visible rows on the sheet.");
    return { addSheet: { properties: { ...tab.properties, index } } };
  },

  deleteSheet(book, { sheetId }) {
    book.tabs.splice(book.tabs.indexOf(tabWithId(book, sheetId)), 1);
    if (book.tabs.every(({ properties }) => properties.hidden))
      refuse("You can't remove all the visible sheets in a document.");
  },

  updateSheetProperties(book, { properties, fields }) {
    const tab = tabWithId(book, properties.sheetId);
    for (const [key, leaf] of fields.split(',').map((path) => path.split(/[./]/))) {
      if (leaf) tab.properties[key][leaf] = properties[key]?.[leaf];
      else tab.properties[key] = properties[key];
    }
    const freezing = fields.includes('frozen');
    checkTabs(
      book,
      tab,
      freezing
        ? "You can't freeze all visible rows on the sheet."
        : 'Sorry, it is not possible to delete all non-frozen rows.',
    );
    const { rowCount, columnCount } = tab.properties.gridProperties;
    tab.cells = tab.cells.slice(0, rowCount).map((cells) => cells?.slice(0, columnCount));
  },

  updateCells(book, { range, start, rows = [], fields }) {
    const { rowIndex: top = 0, columnIndex: left = 0 } = start ?? {};
    const width = rows.reduce((most, { values = [] }) => Math.max(most, values.length), 0);
    const [tab, box] = located(
      book,
      range ?? {
        sheetId: start.sheetId,
        startRowIndex: top,
        endRowIndex: top + rows.length,
        startColumnIndex: left,
        endColumnIndex: left + width,
      },
    );
    if (rows.length > box.bottom - box.top)
      refuse(
        `Attempting to write row: ${box.bottom}, beyond the last requested row of: ${box.bottom - 1}`,
      );
    for (const place of placesIn(box)) {
      const cell = rows[place[0] - box.top]?.values?.[place[1] - box.left];
      if (cell || range) put(tab, place, (old) => masked(old, cell, fields));
    }
  },

  repeatCell(book, { range, cell, fields }) {
    const [tab, box] = located(book, range);
    for (const place of placesIn(box))
      put(tab, place, (old) =>
        masked(old, shifted(cell, place[0] - box.top, place[1] - box.left), fields),
      );
  },

  copyPaste(book, { source, destination, pasteType }) {
    const [[from, box], [to, corner]] = [located(book, source), located(book, destination)];
    if (pasteType !== 'PASTE_NORMAL') refuse(`This server does not know ${pasteType}.`);
    for (const [tab, area] of [
      [from, box],
      [to, corner],
    ]) {
      if (tab.filteredRows.some((row) => row >= area.top && row < area.bottom))
        refuse('This operation is not supported on a range with a filtered out row.');
      const isCut = (merge) =>
        new Set([...placesIn(boxOf(tab, merge))].map((place) => holds(area, place))).size > 1;
      if (tab.merges.some(isCut))
        refuse("You can't perform a paste that partially intersects a merge.");
    }
    const [down, across] = [corner.top - box.top, corner.left - box.left];
    const copies = [...placesIn(box)].map(([row, column]) => [
      [row + down, column + across],
      from.cells[row]?.[column],
    ]);
    for (const [place, cell] of copies)
      put(to, place, () =>
        cell?.stale
          ? { ...shifted(cell, down, across), stale: false }
          : shifted(cell, down, across),
      );
  },

  updateDimensionProperties(
    book,
    { range: { sheetId, dimension, startIndex = 0, endIndex }, properties },
  ) {
    const [tab] = located(book, {
      sheetId,
      [dimension === 'ROWS' ? 'endRowIndex' : 'endColumnIndex']: endIndex,
    });
    if (!Number.isInteger(properties.pixelSize))
      refuse('Invalid value at pixel_size (TYPE_INT32).');
    for (let index = startIndex; index < endIndex; index++)
      tab.pixels[dimension][index] = properties.pixelSize;
  },

  addChart(book, { chart }) {
    const { domains, series } = chart.spec.basicChart;
    for (const { sourceRange } of [
      ...domains.map((one) => one.domain),
      ...series.map((one) => one.series),
    ]) {
      if (sourceRange.sources.length > 1) refuse('This server knows one range for each series.');
      const boxes = sourceRange.sources.map((range) => located(book, range)[1]);
      if (
        !boxes.every((box) => box.bottom - box.top === 1) &&
        !boxes.every((box) => box.right - box.left === 1)
      )
        refuse('ChartSourceRange ranges require all rows or all columns to have length of 1');
    }
    tabWithId(book, chart.position.overlayPosition.anchorCell.sheetId).charts.push({
      chartId: book.nextId++,
      ...chart,
    });
  },

  deleteEmbeddedObject({ tabs }, { objectId }) {
    const tab = tabs.find(({ charts }) => charts.some(({ chartId }) => chartId === objectId));
    if (!tab) refuse(`No embedded object with id: ${objectId}`);
    tab.charts = tab.charts.filter(({ chartId }) => chartId !== objectId);
  },

  addConditionalFormatRule(book, { rule, index = 0 }) {
    const [[tab]] = rule.ranges.map((range) => located(book, range));
    tab.conditionalFormats.splice(index, 0, rule);
  },

  deleteConditionalFormatRule(book, { sheetId, index = 0 }) {
    if (tabWithId(book, sheetId).conditionalFormats.splice(index, 1).length === 0)
      refuse(`No conditional format on sheet: ${sheetId} at index: ${index}`);
  },

  clearBasicFilter(book, { sheetId }) {
    tabWithId(book, sheetId).filteredRows = [];
  },

  unmergeCells(book, { range }) {
    located(book, range)[0].merges = [];
  },
};
