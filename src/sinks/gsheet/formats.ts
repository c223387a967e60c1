import type { sheets_v4 } from '@googleapis/sheets';
import { COLORS } from '../spreadsheet-style.js';
import type { Request } from './api.js';
import type { Area } from './replies.js';

export type Format = sheets_v4.Schema$CellFormat;

export function color(hex: string): sheets_v4.Schema$Color {
  const channel = (at: number) => Number((parseInt(hex.slice(at, at + 2), 16) / 255).toFixed(4));
  return { red: channel(1), green: channel(3), blue: channel(5) };
}

export const HEADER_FORMAT: Format = {
  backgroundColor: color(COLORS.header),
  textFormat: { bold: true, foregroundColor: color(COLORS.onHeader) },
  verticalAlignment: 'MIDDLE',
  wrapStrategy: 'WRAP',
};

export const TEXT_FORMAT: Format = { numberFormat: { type: 'TEXT' } };

/** Sets the parts of the format that are given, and leaves the others. */
export function formatting(sheetId: number, area: Area, format: Format): Request {
  return {
    repeatCell: {
      range: { sheetId, ...area },
      cell: { userEnteredFormat: format },
      fields: `userEnteredFormat(${Object.keys(format).join(',')})`,
    },
  };
}

export function sizing(
  sheetId: number,
  dimension: 'ROWS' | 'COLUMNS',
  index: number,
  pixelSize: number,
): Request {
  return {
    updateDimensionProperties: {
      range: { sheetId, dimension, startIndex: index, endIndex: index + 1 },
      properties: { pixelSize },
      fields: 'pixelSize',
    },
  };
}

/** Fixed widths: Google's own fitting has no limit, and one long note would fill the screen. */
export function widening(sheetId: number, characters: readonly number[]): Request[] {
  const PIXELS_PER_CHARACTER = 7.5;
  return characters.map((width, column) =>
    sizing(sheetId, 'COLUMNS', column, Math.round(width * PIXELS_PER_CHARACTER)),
  );
}
