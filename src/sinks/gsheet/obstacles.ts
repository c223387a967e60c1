import { listed } from '../../model/wording.js';
import { REMEDIES } from './explain.js';
import { areaName, cellCount, overlap } from './grid.js';
import type { Area, Tab } from './replies.js';

/** Why Google would refuse to paste the `runs` of `area` over themselves, each with its remedy. */
export function pasteObstacles(
  main: Tab,
  area: Area,
  runs: readonly Area[],
  filteredRows: readonly number[],
  identity: string,
): string[] {
  const hidden = filteredRows
    .filter((row) => runs.some((run) => row >= run.startRowIndex && row < run.endRowIndex))
    .map((row) => String(row + 1));
  const cut = main.merges
    .filter((merge) =>
      runs.some((run) => ![0, cellCount(merge)].includes(cellCount(overlap(merge, run)))),
    )
    .map(areaName);
  const causes = [
    hidden.length > 0 &&
      `a filter hides ${hidden.length === 1 ? 'row' : 'rows'} ${listed(hidden, 5)}. ${REMEDIES.filter}`,
    cut.length > 0 && `they cut through the merged cells ${listed(cut, 5)}. ${REMEDIES.merge}`,
    runs.some((run) => isProtected(main, run)) &&
      `the range is protected. ${REMEDIES.protection(identity)}`,
  ];
  return causes
    .filter((cause) => cause !== false)
    .map(
      (cause) =>
        `the formulas in ${areaName(area)} of "${main.title}" cannot be refreshed: ${cause}`,
    );
}

export function isProtected({ protectedRanges }: Tab, area: Area): boolean {
  return protectedRanges.some(
    ({ range, unprotectedRanges, warningOnly, requestingUserCanEdit }) => {
      const covered = overlap(range, area);
      if (!covered || warningOnly || requestingUserCanEdit) return false;
      const excepted = unprotectedRanges.reduce(
        (cells, free) => cells + cellCount(overlap(free, covered)),
        0,
      );
      return excepted < cellCount(covered);
    },
  );
}
