import type { Blob } from 'node:buffer';
import type { Stream } from 'node:stream';
import { unzipSync, zipSync } from 'fflate';
import writeXlsxFile, { type Feature } from 'write-excel-file/node';
import {
  getOrderOfSiblings,
  insertElementMarkupAccordingToOrderOfSiblings,
} from 'write-excel-file/utility';
import { columnLetters } from '../../model/table.js';
import type { Sheet } from './sheet.js';

const SHEET_FILE = 'xl/worksheets/sheet{id}.xml';
const CHARACTERS_PER_PAGE = 190;
// A zip file stores local time, so this date is the same bytes in every time zone.
const FIXED_TIME = new Date(2000, 0, 1, 12);

/** The .xlsx file of these sheets: the same bytes whenever it is made. */
export async function packageSheets(sheets: readonly Sheet[]): Promise<Uint8Array> {
  const additions: Feature<Stream | Buffer | Blob> = {
    files: {
      transform: {
        'xl/workbook.xml': {
          transform: (xml) => xml.replace('<definedNames/>', () => printTitles(sheets)),
        },
        [SHEET_FILE]: {
          transform(xml, _, { sheetIndex }) {
            const sheet = sheets[sheetIndex];
            return sheet ? withSettings(withCachedValues(xml, sheet), sheet) : xml;
          },
        },
      },
    },
  };
  const file = await writeXlsxFile(
    sheets.map(({ name, rows, widths, isTable }) => ({
      sheet: name,
      data: rows.map((row) => [...row]),
      columns: widths.map((width) => ({ width })),
      orientation: 'landscape' as const,
      showGridLines: false,
      ...(isTable && { stickyRowsCount: 1 }),
    })),
    { fontFamily: 'Calibri', fontSize: 11, features: [additions] },
  ).toBuffer();
  const parts = Object.entries(unzipSync(file)).sort(([a], [b]) => (a < b ? -1 : 1));
  return zipSync(Object.fromEntries(parts), { mtime: FIXED_TIME });
}

/** Each printed page of a table repeats its header, and the account ids. */
function printTitles(sheets: readonly Sheet[]): string {
  const names = sheets.map(({ name, rows: [header = []], isTable }, index) => {
    if (!isTable) return '';
    const id = header.findIndex(({ value }) => value === 'Account ID');
    const column = id < 0 ? '' : `'${name}'!$${columnLetters(id)}:$${columnLetters(id)},`;
    return `<definedName name="_xlnm.Print_Titles" localSheetId="${String(index)}">${column}'${name}'!$1:$1</definedName>`;
  });
  return `<definedNames>${names.join('')}</definedNames>`;
}

/** Previews, and Excel's protected view, show a formula's stored result and do not calculate. */
function withCachedValues(xml: string, { rows }: Sheet): string {
  const results = rows.flatMap((cells) => cells.flatMap(({ cached }) => cached ?? [])).values();
  return xml.replaceAll('</f>', (end) => `${end}<v>${results.next().value ?? ''}</v>`);
}

function withSettings(xml: string, { rows, widths, isTable }: Sheet): string {
  const all = `A1:${columnLetters(widths.length - 1)}${String(rows.length)}`;
  const pages = Math.ceil(widths.reduce((sum, width) => sum + width) / CHARACTERS_PER_PAGE);
  const elements = [
    '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>',
    ...(isTable ? [`<autoFilter ref="${all}"/>`] : []),
    // Excel would otherwise offer to turn each account id into a number.
    `<ignoredErrors><ignoredError sqref="${all}" numberStoredAsText="1"/></ignoredErrors>`,
  ];
  const order = getOrderOfSiblings(SHEET_FILE, 'worksheet') ?? [];
  return elements.reduce(
    (sheet, element) =>
      insertElementMarkupAccordingToOrderOfSiblings(sheet, element, order, 'worksheet'),
    xml.replace('<pageSetup ', `<pageSetup fitToWidth="${String(pages)}" fitToHeight="0" `),
  );
}
