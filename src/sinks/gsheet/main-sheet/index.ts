import type { ListedAccount } from '../../../model/account.js';
import { RunError, UsageError } from '../../../model/errors.js';
import { addMonths, type Month, monthRange } from '../../../model/month.js';
import type { SheetLayout } from '../../../model/report.js';
import { count, oneLine } from '../../../model/wording.js';
import type { RunContext } from '../../../runtime/context.js';
import { connect, type SheetsApi } from '../api.js';
import { cellName, findTab, quoted, unusedSheetId } from '../grid.js';
import type { GsheetOptions } from '../index.js';
import { findPrecedent, followedLayout } from '../layout.js';
import type { Workbook } from '../replies.js';
import { LONGEST_TITLE, sameTitle, tabName } from '../tab-name.js';
import { requireDistinctTabs } from '../target.js';
import { accountsInTab, sheetAccounts } from './accounts.js';
import { arrange, COLUMN, type MainSheetPlan, MONTH_COUNT, ROW } from './plan.js';
import { mainSheetRequests } from './requests.js';

const DEFAULT_TITLE = 'Cloud spend';
const ASSUMED_CURRENCY = 'USD';

export interface MainSheetOptions extends GsheetOptions {
  /** In place of `mainSheetName`. */
  readonly title: string | undefined;
  readonly firstMonth: Month;
  readonly listed: readonly ListedAccount[];
  readonly currency: string | undefined;
  /** Which of its layouts `layout: costpuller` stands for with these sources. */
  readonly costpullerLayout: SheetLayout;
  readonly dryRun: boolean;
}

/** Adds a main sheet over twelve months of raw tabs. Gives the lines that tell of it. */
export async function addMainSheet(
  options: MainSheetOptions,
  context: RunContext,
): Promise<string[]> {
  const { settings, firstMonth, dryRun } = options;
  const title = options.title ?? settings.mainSheetName ?? DEFAULT_TITLE;
  if (title.length > LONGEST_TITLE)
    throw new UsageError(
      `a sheet's name may have ${String(LONGEST_TITLE)} characters at most. Choose a shorter one.`,
    );
  const lastMonth = addMonths(firstMonth, MONTH_COUNT - 1);
  requireDistinctTabs({ ...settings, mainSheetName: title }, monthRange(firstMonth, lastMonth));

  const api = await connect(options, context);
  const workbook = await api.workbook();
  const sheetId = unusedSheetId(workbook);
  const isAdded = (now: Workbook) => {
    const taken = findTab(now, title);
    if (!taken || taken.sheetId === sheetId) return taken !== undefined;
    throw new RunError(
      `the spreadsheet already has a sheet "${taken.title}", and it is never overwritten. To build another beside it, give --sheet a new name.`,
    );
  };
  isAdded(workbook);

  const { plan, assumed } = await planFor(api, workbook, { ...options, title });
  const requests = mainSheetRequests(sheetId, plan);
  if (!dryRun)
    await api.change({
      requests,
      remaining: async () => (isAdded(await api.workbook()) ? [] : requests),
    });

  const accounts = plan.blocks.flatMap(({ teams }) => teams.flatMap((team) => team.accounts));
  const what = `the main sheet "${title}", with ${count(accounts.length, 'account')} from ${firstMonth} to ${lastMonth}`;
  return [
    dryRun ? `Would add ${what}` : `Added ${what}: ${api.link(sheetId)}`,
    ...(assumed
      ? [
          `It shows amounts in ${ASSUMED_CURRENCY}. If your bills are in another currency, type its code in ${cellName(ROW.first, COLUMN.currency)}.`,
        ]
      : []),
    ...(sameTitle(title, settings.mainSheetName ?? '')
      ? []
      : [
          `For each run to refresh it, put mainSheetName: ${JSON.stringify(title)} in the gsheet section.`,
        ]),
  ].map(oneLine);
}

async function planFor(
  api: SheetsApi,
  workbook: Workbook,
  options: MainSheetOptions & { readonly title: string },
): Promise<{ plan: MainSheetPlan; assumed: boolean }> {
  const { settings, title, firstMonth, listed } = options;
  const template = settings.sheetNameTemplate;
  const end = addMonths(firstMonth, MONTH_COUNT);
  const newest = await findPrecedent(api, workbook, template, end);
  const followed = followedLayout(options.layout, newest?.layout);
  const layout = followed === 'costpuller' ? options.costpullerLayout : followed;
  const seen = newest
    ? accountsInTab(await api.values(quoted(newest.tab.title), 'UNFORMATTED_VALUE'), newest.layout)
    : [];
  const known = options.currency ?? seen.find(({ currency }) => currency)?.currency;
  const usual = known ?? ASSUMED_CURRENCY;
  // Only the canonical layout can hold several currencies.
  const currencyOf = (seenIn: string) =>
    layout === 'canonical' && !options.currency && seenIn ? seenIn : usual;
  const accounts = sheetAccounts(listed, seen, currencyOf).map((account) =>
    layout === 'costpuller-aws' && account.provider === 'Amazon'
      ? { ...account, provider: 'AWS' }
      : account,
  );
  if (accounts.length === 0) {
    throw new UsageError(
      'there are no accounts to put on the sheet. List them under cloud_providers, or first publish a month with mainSheetName left out.',
    );
  }
  const months = monthRange(firstMonth, addMonths(end, -1)).map((month) => ({
    month,
    tab: tabName(template, month),
  }));
  return {
    plan: { title, layout, months, blocks: arrange(accounts) },
    assumed: known === undefined,
  };
}
