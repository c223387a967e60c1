import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { gridRange } from '../support/servers/sheets-grid.js';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const decoded = (text) =>
  text
    .replace(/&(\w+);/g, (_, name) => ENTITIES[name])
    .replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));

/** Each sheet by name, as a viewer that does not calculate sees it: `{ values, formulas, xml }`. */
export function readXlsx(path) {
  const files = unzipSync(readFileSync(path));
  const part = (name) => strFromU8(files[`xl/${name}.xml`]);
  const strings = [...part('sharedStrings').matchAll(/<t[^>]*>(.*?)<\/t>/gs)].map(([, text]) =>
    decoded(text),
  );
  const names = [...part('workbook').matchAll(/<sheet [^>]*name="([^"]+)"/g)].map(([, name]) =>
    decoded(name),
  );
  return Object.fromEntries(
    names.map((name, index) => {
      const sheet = { values: [], formulas: {}, xml: part(`worksheets/sheet${index + 1}`) };
      for (const [, a1, attributes, inner = ''] of sheet.xml.matchAll(
        /<c r="(\w+)"([^>]*?)(?:\/>|>(.*?)<\/c>)/g,
      )) {
        const { startRowIndex: row, startColumnIndex: column } = gridRange(a1);
        const [formula, value] = ['f', 'v'].map(
          (tag) => new RegExp(`<${tag}>(.*)</${tag}>`).exec(inner)?.[1],
        );
        if (formula) sheet.formulas[a1] = decoded(formula);
        (sheet.values[row] ??= [])[column] =
          value === undefined ? '' : attributes.includes('t="s"') ? strings[value] : Number(value);
      }
      return [name, sheet];
    }),
  );
}
