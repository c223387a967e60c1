import { RunError } from '../../model/errors.js';
import { addMonths, type Month } from '../../model/month.js';
import type { SheetsApi } from './api.js';
import { cellName, quoted } from './grid.js';
import { recognize } from './layout.js';
import { isFormula } from './reference.js';
import type { Tab } from './replies.js';
import { NAME_EACH_MONTH, sameTitle, tabName } from './tab-name.js';

/** Throws if the tab that has `month`'s name holds another month, or someone's own work. */
export async function requireReplaceable(
  api: SheetsApi,
  tab: Tab,
  template: string,
  month: Month,
): Promise<void> {
  const raw = await recognize(api, tab);
  if (!raw) return requireNoFormulas(api, tab);
  const sharesName = (other: Month) => sameTitle(tabName(template, other), tab.title);
  // A template with neither month nor year asks for one tab that always holds the latest run.
  const isFixedName = sharesName(addMonths(month, 13));
  if (!raw.month || raw.month === month || !sharesName(raw.month) || isFixedName) return;
  throw new RunError(
    `the tab "${tab.title}" holds ${raw.month}, which ${month} would overwrite. ${NAME_EACH_MONTH} Or rename or empty that tab.`,
  );
}

async function requireNoFormulas(api: SheetsApi, { title }: Tab): Promise<void> {
  const rows = await api.values(quoted(title), 'FORMULA');
  for (const [row, cells] of rows.entries()) {
    const column = cells.findIndex(isFormula);
    if (column < 0) continue;
    throw new RunError(
      `"${title}" is not a raw tab (${cellName(row, column)} holds a formula), so it is not overwritten. Rename or empty it, or change sheetNameTemplate.`,
    );
  }
}
