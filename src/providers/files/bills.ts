import { unique } from '../../model/collections.js';
import type { CostType } from '../../model/cost-type.js';
import type { Details } from '../../model/detail.js';
import type { Month } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import type { RunContext } from '../../runtime/context.js';
import type { DetailRequest, PullRequest } from '../source.js';
import type { Entry } from './entry.js';
import { localFiles } from './find/local.js';
import { scanFile } from './read/scan.js';
import { withEngine } from './sql/engine.js';
import type { Question } from './sql/plan.js';
import { detailLines, emptyStatement, statementOf } from './statement.js';

export interface Bills {
  statements(request: PullRequest): Promise<Statement[]>;
  months(costType: CostType): Promise<Month[]>;
  details(request: DetailRequest): Promise<Details>;
  describe(): Promise<string>;
}

export async function openBills(
  entries: readonly Entry[],
  lent: readonly Entry[],
  context: RunContext,
): Promise<Bills> {
  const found = (await Promise.all(entries.map(localFiles))).flat();
  const files = [...new Map(found.map((file) => [file.key, file])).values()];
  const scan = (question: Question) =>
    withEngine(context, async (engine) => {
      const all = [];
      for (const file of files) {
        const contents = await scanFile({
          file,
          question,
          lent,
          engine,
          onProgress: () => undefined,
        });
        all.push({ name: file.name, ...contents });
      }
      return all;
    });
  const scans = new Map<CostType, ReturnType<typeof scan>>();
  const portionsOf = async (costType: CostType) => {
    const all = scans.get(costType) ?? scan({ costType });
    scans.set(costType, all);
    return (await all).flatMap(({ name, portions }) =>
      portions.map((own) => ({ ...own, name, run: name })),
    );
  };
  const months = async (costType: CostType) =>
    unique((await portionsOf(costType)).map(({ month }) => month)).sort();
  return {
    months,
    async statements({ months: wanted, earlier, costType }) {
      const [portions, held] = [await portionsOf(costType), await months(costType)];
      return [...earlier.filter((month) => held.includes(month)), ...wanted].map((month) =>
        held.includes(month)
          ? statementOf(
              month,
              portions.filter((own) => own.month === month),
              context.now(),
            )
          : emptyStatement(month, held, 'the billing files'),
      );
    },
    async details({ months: wanted, costType, fields }) {
      const all = (await scan({ costType, fields })).filter(({ portions }) =>
        portions.some(({ month }) => wanted.includes(month)),
      );
      return {
        lines: detailLines(
          all
            .flatMap(({ portions }) => portions.flatMap(({ lines }) => lines))
            .filter(({ month }) => wanted.includes(month)),
          fields,
        ),
        lacking: fields.filter((field) => all.every(({ lacking }) => lacking.includes(field))),
      };
    },
    describe: async () => `the files hold ${(await months('UnblendedCost')).join(', ')}`,
  };
}
