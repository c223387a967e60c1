import { messageOf, RunError } from '../../model/errors.js';
import type { Month } from '../../model/month.js';
import { count } from '../../model/wording.js';
import type { RunContext } from '../../runtime/context.js';
import { PublishedWithFault } from '../sink.js';
import { LABEL, type Request, type SheetsApi } from './api.js';
import { differences } from './compare.js';
import { type Content, contentRequests, packed } from './content.js';
import { areaOf, findTab, quoted, unusedSheetId } from './grid.js';
import { gridSize, replaceTab } from './raw-tab.js';
import type { Workbook } from './replies.js';
import { STAGING_PREFIX } from './tab-name.js';
import type { Target } from './target.js';

// Google advises 2 MB a request; the rest is room for what goes with the cells.
const BYTES_PER_BATCH = 1_900_000;

export interface Writing {
  readonly api: SheetsApi;
  readonly month: Month;
  readonly content: Content;
  readonly target: Target;
  /** Looks at the workbook again. */
  readonly locate: () => Promise<Target>;
}

/** Puts the month in its tab in one step, reads it back, and gives the tab's id. */
export async function writeMonth(writing: Writing, context: RunContext): Promise<number> {
  const { api, month, content, target } = writing;
  const direct = (sheetId: number, workbook: Workbook) => [
    ...dropping(workbook, stagingTitle(month)),
    ...contentRequests(sheetId, content),
  ];
  const fitsOneBatch = packed(contentRequests(2 ** 31, content), BYTES_PER_BATCH).length <= 1;
  const sheetId = await (fitsOneBatch ? commit(writing, direct) : commitStaged(writing, context));

  const found = await api
    .values(quoted(target.title), 'UNFORMATTED_VALUE')
    .catch((error: unknown) => {
      context.signal.throwIfAborted();
      throw new PublishedWithFault(
        `"${target.title}" was written, but could not be read back: ${messageOf(error)}`,
      );
    });
  const wrong = differences(content.table, found);
  if (wrong.length === 0) return sheetId;
  throw new PublishedWithFault(
    `"${target.title}" does not read back as it was written, in ${count(wrong.length, 'cell')}: ${wrong.slice(0, 3).join('; ')}. ` +
      `Do not use its figures. Run again, and look for a script or a person that edits it: ${api.link(sheetId)}`,
  );
}

async function commit(
  { api, content: { table }, target, locate }: Writing,
  fill: (sheetId: number, workbook: Workbook) => Request[],
  stagingId?: number,
): Promise<number> {
  const newId = unusedSheetId(target.workbook);
  const holdsMonth = async ({ existing }: Target) =>
    existing !== undefined &&
    differences(table, await api.values(quoted(existing.title), 'UNFORMATTED_VALUE')).length === 0;
  // Finding the month there proves that a batch arrived only if it was not there before.
  const heldBefore = stagingId === undefined && (await holdsMonth(target));

  let sheetId = newId;
  const plan = (now: Target) => {
    sheetId = now.existing?.sheetId ?? newId;
    return replaceTab(now, sheetId, table, fill(sheetId, now.workbook));
  };
  await api.change({
    requests: plan(target),
    async remaining() {
      const now = await locate();
      const requests = plan(now);
      const arrived =
        stagingId === undefined
          ? !heldBefore && (await holdsMonth(now))
          : !now.workbook.tabs.some((tab) => tab.sheetId === stagingId);
      return arrived ? [] : requests;
    },
  });
  return sheetId;
}

/** Too much for one request goes to a hidden tab in parts, and from there to its place in one step. */
async function commitStaged(writing: Writing, context: RunContext): Promise<number> {
  const { api, month, content, target } = writing;
  const title = stagingTitle(month);
  const stagingId = unusedSheetId(target.workbook);
  const gridProperties = gridSize(content.table);
  const isStaged = (workbook: Workbook) => findTab(workbook, title)?.sheetId === stagingId;
  const adding = (workbook: Workbook): Request[] =>
    isStaged(workbook)
      ? []
      : [
          ...dropping(workbook, title),
          { addSheet: { properties: { sheetId: stagingId, title, hidden: true, gridProperties } } },
        ];
  const all = areaOf([0, gridProperties.rowCount], [0, gridProperties.columnCount]);

  const task = context.task(`${LABEL}: sending ${count(content.table.rows.length, 'row')}`);
  try {
    await api
      .change({
        requests: adding(target.workbook),
        remaining: async () => adding(await api.workbook()),
      })
      .catch((error: unknown) => {
        // Whatever became of the staging tab, no month has changed yet.
        throw error instanceof PublishedWithFault ? new RunError(error.message) : error;
      });
    const parts = packed(contentRequests(stagingId, content), BYTES_PER_BATCH);
    for (const [index, requests] of parts.entries()) {
      task.update(`part ${String(index + 1)} of ${String(parts.length)}`);
      await api.change({ requests });
    }
    const moving = (sheetId: number): Request[] => [
      {
        copyPaste: {
          source: { sheetId: stagingId, ...all },
          destination: { sheetId, ...all },
          pasteType: 'PASTE_NORMAL',
        },
      },
      { deleteSheet: { sheetId: stagingId } },
    ];
    return await commit({ ...writing, target: await writing.locate() }, moving, stagingId);
  } catch (error) {
    // If this fails too, the next run of the month deletes the tab.
    await api
      .change({ requests: [{ deleteSheet: { sheetId: stagingId } }] })
      .catch(() => undefined);
    throw error;
  } finally {
    task.finish();
  }
}

function stagingTitle(month: Month): string {
  return STAGING_PREFIX + month;
}

function dropping(workbook: Workbook, title: string): Request[] {
  const tab = findTab(workbook, title);
  return tab ? [{ deleteSheet: { sheetId: tab.sheetId } }] : [];
}
