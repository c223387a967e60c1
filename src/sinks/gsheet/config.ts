import type { z } from 'zod';
import { endpoint, parsedText, section, text } from '../../config/fields.js';
import { templateFault } from './tab-name.js';

export const gsheetSchema = section({
  spreadsheetId: parsedText(
    (written) =>
      (/\/spreadsheets\/(?:u\/\d+\/)?d\/([\w-]+)/.exec(written) ?? /^([\w-]+)$/.exec(written))?.[1],
    "the spreadsheet's link, or the id that follows /d/ in it",
  ).describe("The spreadsheet's id, or its link."),
  mainSheetName: text
    .optional()
    .describe('The sheet whose formulas read the raw tabs. Without one, raw tabs are visible.'),
  sheetNameTemplate: text
    .superRefine((template, check) => {
      const fault = templateFault(template);
      if (fault) check.addIssue(fault);
    })
    .default('Raw Data 01/2006')
    .describe("The name of a month's raw tab: a Go time layout, or text with {YYYY} and {MM}."),
  endpoint: endpoint.optional().describe('In place of https://sheets.googleapis.com.'),
});

export type GsheetSettings = z.output<typeof gsheetSchema>;
