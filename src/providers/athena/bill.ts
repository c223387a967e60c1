import { unique } from '../../model/collections.js';
import type { Details } from '../../model/detail.js';
import { RunError } from '../../model/errors.js';
import type { Month } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import { count } from '../../model/wording.js';
import type { RunContext } from '../../runtime/context.js';
import { finding } from '../files/contents.js';
import { awsCur } from '../files/formats/aws-cur.js';
import { focus } from '../files/formats/focus.js';
import { interpret } from '../files/interpret.js';
import { columnFinder, quoteName } from '../files/sql/columns.js';
import { planFor, type Question, type Shape } from '../files/sql/plan.js';
import { queryFor } from '../files/sql/query.js';
import { detailLines, statementOf } from '../files/statement.js';
import type { DetailRequest, PullRequest } from '../source.js';
import { openAthena } from './client.js';
import type { AthenaTable } from './config.js';
import { athenaDialect, athenaMember, columnsOf, monthFilter } from './sql.js';

/** The same plan and formulas as for files, with Athena doing the sums. */
export async function openBill(label: string, settings: AthenaTable, context: RunContext) {
  const name = `${settings.database}.${settings.table}`;
  const athena = await openAthena(label, settings, context);
  const { Columns, PartitionKeys } = await athena.columns();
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

  async function sums(months: readonly Month[], question: Question) {
    const plan = planFor(shape, question);
    const where = monthFilter(months, columnFinder(partitions), plan);
    const query = queryFor(
      plan,
      `${quoteName(settings.database)}.${quoteName(settings.table)}`,
      athenaDialect,
      { where },
    );
    const groups = (await athena.query(query.sql)).map((cells) => query.read(cells));
    const { portions, lacking } = interpret(groups, plan, { name, hints: { provider: 'Amazon' } });
    return { portions: portions.filter(({ month }) => months.includes(month)), lacking };
  }

  return {
    description: `${name} is a table of ${format.title} with ${count(columns.length, 'column')}`,
    async statements({ months, earlier, costType }: PullRequest): Promise<Statement[]> {
      const { portions } = await sums(unique([...earlier, ...months]), { costType });
      const empty = months.filter((month) => !portions.some((own) => own.month === month));
      return [
        ...portions.map((portion) =>
          statementOf(portion.month, [{ ...portion, name }], context.now()),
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
