import { z } from 'zod';
import type { CostType } from '../../model/cost-type.js';
import { RunError } from '../../model/errors.js';
import { addMonths, type Month, monthOf } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import { Refused } from '../../network/refusal.js';
import type { RunContext } from '../../runtime/context.js';
import { readReply } from '../reply.js';
import type { PullRequest } from '../source.js';
import { type Connect, connectToBigQuery } from './client.js';
import type { TableName } from './config.js';
import { type ExportTable, isNamedAsUsageExport } from './export-table.js';
import { type Query, runQuery } from './run-query.js';
import { type Columns, focusColumns, spendQuery, usageColumns } from './sql.js';
import { invoiceMonth, statementsOf } from './statements.js';

const field = z.object({ name: z.string(), mode: z.string().optional() });
const tableSchema = z.object({
  schema: z.object({ fields: z.array(field.extend({ fields: z.array(field).default([]) })) }),
});
const dryRunSchema = z.object({ statistics: z.object({ totalBytesProcessed: z.string() }) });

/** Every month in one query, since BigQuery charges for the scan however many months it keeps. */
export async function pull(
  table: ExportTable,
  request: PullRequest,
  context: RunContext,
): Promise<Statement[]> {
  const connect = connectToBigQuery(table, context);
  const months = [...request.earlier, ...request.months];
  const query = await queryFor(connect, table, months, request.costType);
  context.debug(`${table.label}: ${query.query}`);
  const { rows, bytes } = await runQuery(connect, table, query, context);
  if (bytes) context.info(`${table.label}: BigQuery scanned ${inGib(bytes)}`);
  return statementsOf(rows, request, table.label, context.now());
}

/** A dry run, which is free and needs the same permissions. */
export async function check(table: ExportTable, context: RunContext): Promise<string> {
  const connect = connectToBigQuery(table, context);
  const month = addMonths(monthOf(context.now()), -1);
  const [, job] = await connect().createQueryJob({
    ...(await queryFor(connect, table, [month], 'UnblendedCost')),
    dryRun: true,
    ...(table.location && { location: table.location }),
  });
  const bytes = readReply(dryRunSchema, job, 'BigQuery').statistics.totalBytesProcessed;
  if (Number(bytes) <= Number(table.maximum_bytes_billed))
    return `a query of ${table.name.full} would scan ${inGib(bytes)}`;
  throw new RunError(
    `a query would scan ${inGib(bytes)}, over the cap of ${inGib(table.maximum_bytes_billed)}. Raise maximum_bytes_billed, or set skip_old_partitions: true.`,
  );
}

async function queryFor(
  connect: Connect,
  table: ExportTable,
  months: readonly Month[],
  costType: CostType,
): Promise<Query> {
  const [first = '', ...later] = months.map(invoiceMonth).sort();
  return {
    query: spendQuery(await columnsOf(connect, table, costType), table),
    params: { first_month: first, last_month: later.at(-1) ?? first },
  };
}

async function columnsOf(
  connect: Connect,
  { name }: ExportTable,
  costType: CostType,
): Promise<Columns> {
  const known = isNamedAsUsageExport(name) ? [] : await columnNames(connect, name);
  const has = (column: string) => known.includes(column.toLowerCase());
  return has('BilledCost') ? focusColumns(costType, has) : usageColumns(costType);
}

/** In lower case, nested ones with a dot. A list is known only by its fields, as it is no one value. */
async function columnNames(connect: Connect, name: TableName): Promise<string[]> {
  try {
    const table = connect().dataset(name.dataset, { projectId: name.project }).table(name.table);
    const [metadata] = (await table.getMetadata()) as unknown[];
    return readReply(tableSchema, metadata, 'BigQuery')
      .schema.fields.flatMap(({ name: outer, mode, fields }) => [
        ...(mode === 'REPEATED' ? [] : [outer]),
        ...fields.map((inner) => `${outer}.${inner.name}`),
      ])
      .map((column) => column.toLowerCase());
  } catch (error) {
    // Querying and describing are separate permissions. If the query fails too, it will say why.
    const isHidden = error instanceof Refused && [403, 404].includes(error.refusal.status);
    if (isHidden && !/focus/i.test(name.table)) return [];
    throw error;
  }
}

function inGib(bytes: string): string {
  return `${(Number(bytes) / 2 ** 30).toFixed(2)} GiB`;
}
