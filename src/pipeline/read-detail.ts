import type { DetailLine } from '../model/detail.js';
import type { SplitLine } from '../model/report-detail.js';
import { splitLines } from '../postprocess/split-lines.js';
import type { DetailRequest } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';
import type { DetailPlan } from './detail.js';
import type { PreparedReport } from './reports.js';

/** A report's lines for some of its months, split by those of its sources that can. */
export async function readDetail(
  { report, policy }: PreparedReport,
  { setup, options }: DetailPlan,
  { months, fields }: Omit<DetailRequest, 'costType'>,
  context: RunContext,
): Promise<SplitLine[]> {
  const wanted = [...report.earlier, report].filter(({ month }) => months.includes(month));
  const details = new Map<string, readonly DetailLine[]>();
  for (const source of options.offline ? [] : setup.sources) {
    const counted = wanted
      .filter(({ rows }) =>
        rows.some(({ lines }) => lines.some((own) => own.source === source.name)),
      )
      .map(({ month }) => month);
    if (!source.details || counted.length === 0) continue;
    const task = context.task(`Reading the detail of ${source.name}`);
    const { lines, lacking } = await source
      .details({ months: counted, costType: report.costType, fields }, context)
      .finally(() => {
        task.finish();
      });
    if (fields.some((field) => !lacking.includes(field))) details.set(source.name, lines);
  }
  return splitLines(wanted, details, { policy, aliases: setup.sections.tags?.aliases });
}
