import { unique } from '../../model/collections.js';
import type { Details } from '../../model/detail.js';
import { messageOf, RunError } from '../../model/errors.js';
import type { Month } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import { count } from '../../model/wording.js';
import type { RunContext } from '../../runtime/context.js';
import { finding } from '../files/contents.js';
import { awsCur } from '../files/formats/aws-cur.js';
import { focus } from '../files/formats/focus.js';
import { interpret } from '../files/interpret.js';
import { columnFinder, quoteName } from '../files/sql/columns.js';
import { type Plan, planFor, type Question, type Shape } from '../files/sql/plan.js';
import { queryFor } from '../files/sql/query.js';
import { detailLines, statementOf } from '../files/statement.js';
import type { DetailRequest, PullRequest } from '../source.js';
import { openAthena } from './client.js';
import type { AthenaTable } from './config.js';
import { athenaDialect, athenaMember, columnsOf, monthFilter } from './sql.js';
import { byVersion, newestVersions, PATH } from './versions.js';

/** The same plan and formulas as for files, with Athena doing the sums. */
export async function openBill(label: string, settings: AthenaTable, context: RunContext) {
  const name = `${settings.database}.${settings.table}`;
  const athena = await openAthena(label, settings, context);
  const { TableType, Columns, PartitionKeys } = await athena.columns();
  const partitions = columnsOf(PartitionKeys);
  const columns = [...columnsOf(Columns), ...partitions];
  const find = columnFinder(columns, athenaMember);
  const format = [focus, awsCur].find(({ needs }) => needs.every(find));
  if (!format) {
    throw new RunError(
      `${name} is neither a Cost and Usage Report (line_item_unblended_cost, line_item_usage_account_id) nor FOCUS (billedcost, billingperiodstart). Check the table's name.`,
    );
  }
  const shape: Shape = { format, columns, find, sortsByDate: ({ type }) => type === 'time' };

  async function groupsOf(plan: Plan, months: readonly Month[]) {
    const query = queryFor(
      plan,
      `${quoteName(settings.database)}.${quoteName(settings.table)}`,
      athenaDialect,
      { where: monthFilter(months, columnFinder(partitions), plan) },
    );
    return (await athena.query(query.sql)).map((cells) => query.read(cells));
  }

  /** A view has no paths, and Lake Formation's filters withhold them. */
  async function versionedGroups(plan: Plan, months: readonly Month[]) {
    if (TableType !== 'EXTERNAL_TABLE') return groupsOf(plan, months);
    return groupsOf(byVersion(plan), months).catch((error: unknown) => {
      if (!messageOf(error).includes(PATH)) throw error;
      context.info(`${label}: ${name} does not show its files, so all of its rows count`);
      return groupsOf(plan, months);
    });
  }

  async function sums(months: readonly Month[], question: Question) {
    const plan = planFor(shape, question);
    const { groups, findings } = newestVersions(await versionedGroups(plan, months), name);
    const { portions, lacking } = interpret(groups, plan, { name, hints: { provider: 'Amazon' } });
    return { portions: portions.filter(({ month }) => months.includes(month)), lacking, findings };
  }

  return {
    description: `${name} is a table of ${format.title} with ${count(columns.length, 'column')}`,
    async statements({ months, earlier, costType }: PullRequest): Promise<Statement[]> {
      const { portions, findings } = await sums(unique([...earlier, ...months]), { costType });
      const empty = months.filter((month) => !portions.some((own) => own.month === month));
      return [
        ...portions.map((portion) =>
          statementOf(portion.month, [{ ...portion, name }], context.now(), findings),
        ),
        ...empty.map((month) => {
          const message = `${name} has no charges for ${month}. Check -month, and that the table has that month's partition.`;
          return {
            month,
            lines: [],
            settled: false,
            findings: [finding('month-not-in-files', 'warning', message)],
          };
        }),
      ];
    },
    async details({ months, costType, fields }: DetailRequest): Promise<Details> {
      const { portions, lacking } = await sums(months, { costType, fields });
      return {
        lines: detailLines(
          portions.flatMap(({ lines }) => lines),
          fields,
        ),
        lacking,
      };
    },
  };
}
