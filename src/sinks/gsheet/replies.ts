import { z } from 'zod';

// Google leaves out what is zero, false or empty. A missing bound of a range is open.

const range = z.object({
  startRowIndex: z.number().default(0),
  endRowIndex: z.number().default(Infinity),
  startColumnIndex: z.number().default(0),
  endColumnIndex: z.number().default(Infinity),
});

const list = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);

const tab = z
  .object({
    properties: z.object({
      sheetId: z.number().default(0),
      title: z.string(),
      hidden: z.boolean().default(false),
      sheetType: z.string().default('GRID'),
      gridProperties: z
        .object({ rowCount: z.number().default(0), columnCount: z.number().default(0) })
        .prefault({}),
    }),
    basicFilter: z.object({}).optional(),
    charts: list(z.object({ chartId: z.number().default(0) })),
    conditionalFormats: list(z.object({})),
    merges: list(range),
    protectedRanges: list(
      z.object({
        range: range.prefault({}),
        unprotectedRanges: list(range),
        warningOnly: z.boolean().default(false),
        requestingUserCanEdit: z.boolean().default(false),
      }),
    ),
  })
  .transform(({ properties: { gridProperties, ...properties }, ...objects }) => ({
    ...properties,
    ...gridProperties,
    ...objects,
  }));

export const WORKBOOK_FIELDS =
  'properties.title,namedRanges.range,' +
  'sheets(properties,basicFilter.range,charts.chartId,conditionalFormats.ranges,merges,' +
  'protectedRanges(range,unprotectedRanges,warningOnly,requestingUserCanEdit))';

export const workbookReply = z
  .object({
    properties: z.object({ title: z.string().default('') }).prefault({}),
    namedRanges: list(
      z.object({ range: z.object({ sheetId: z.number().default(0) }).prefault({}) }),
    ),
    sheets: z.array(tab),
  })
  .transform(({ properties, namedRanges, sheets }) => ({
    title: properties.title,
    tabs: sheets,
    namedRanges: namedRanges.map((named) => named.range),
  }));

export const FILTERED_ROW_FIELDS = 'sheets.data.rowMetadata.hiddenByFilter';

export const filteredRowsReply = z
  .object({
    sheets: list(
      z.object({
        data: list(
          z.object({ rowMetadata: list(z.object({ hiddenByFilter: z.boolean().optional() })) }),
        ),
      }),
    ),
  })
  .transform(({ sheets }) =>
    sheets
      .flatMap(({ data }) => data[0]?.rowMetadata ?? [])
      .flatMap(({ hiddenByFilter }, row) => (hiddenByFilter ? [row] : [])),
  );

export const valuesReply = z
  .object({
    range: z.string(),
    values: list(z.array(z.union([z.string(), z.number(), z.boolean()]))),
  })
  .transform(({ values }) => values);

export const batchReply = z.object({ spreadsheetId: z.string() });

export type Area = z.output<typeof range>;
export type Tab = z.output<typeof tab>;
export type Workbook = z.output<typeof workbookReply>;
/** Ragged: empty rows and cells at the end are cut. */
export type Values = z.output<typeof valuesReply>;
