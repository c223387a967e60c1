import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import writeXlsxFile from 'write-excel-file/node';

// UTF-8, figures as stored and not as shown, and a file for each sheet.
const CSV_FILTER = 'csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,-1';

/** Opens an .xlsx without its cached values in LibreOffice. Gives a sheet's rows by its name. */
export async function recalculated(space, xlsx) {
  const parts = Object.entries(unzipSync(xlsx)).map(([name, bytes]) => [
    name,
    strToU8(strFromU8(bytes).replace(/<\/f><v>[^<]*<\/v>/g, '</f>')),
  ]);
  space.write('book.xlsx', zipSync(Object.fromEntries(parts)));
  await promisify(execFile)('soffice', ['--headless', '--convert-to', CSV_FILTER, 'book.xlsx'], {
    cwd: space.dir,
    env: { PATH: process.env.PATH, HOME: space.home, LANG: 'C.UTF-8' },
  });
  return (sheet) => parse(readFileSync(space.path(`book-${sheet}.csv`)));
}

/** The local Sheets server's workbook as an .xlsx, as far as that can hold it: no chart, no rules. */
export function downloaded(google) {
  const sheets = google.titles().map((title) => {
    const { cells, pixels } = google.tab(title);
    return {
      sheet: title,
      data: Array.from(cells, (row = []) => Array.from(row, excelCell)),
      columns: pixels.COLUMNS.map((width) => ({ width: width / 7 })),
    };
  });
  return writeXlsxFile(sheets, { fontFamily: 'Arial', fontSize: 10 }).toBuffer();
}

function excelCell({ userEnteredValue = {}, userEnteredFormat: format = {} } = {}) {
  const { stringValue, numberValue, formulaValue } = userEnteredValue;
  const hex = (color) =>
    color &&
    `#${Buffer.from([color.red, color.green, color.blue].map((part) => Math.round(part * 255))).toString('hex')}`;
  return {
    value: formulaValue?.slice(1).replaceAll(';', ',') ?? stringValue ?? numberValue,
    type: formulaValue ? 'Formula' : undefined,
    format: formulaValue || numberValue !== undefined ? format.numberFormat?.pattern : undefined,
    align: format.horizontalAlignment?.toLowerCase(),
    backgroundColor: hex(format.backgroundColor),
    textColor: hex(format.textFormat?.foregroundColor),
    fontWeight: format.textFormat?.bold ? 'bold' : undefined,
    fontSize: format.textFormat?.fontSize,
  };
}
