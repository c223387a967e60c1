import { randomUUID } from 'node:crypto';
import {
  AthenaClient,
  GetQueryExecutionCommand,
  GetQueryResultsCommand,
  GetTableMetadataCommand,
  StartQueryExecutionCommand,
  StopQueryExecutionCommand,
} from '@aws-sdk/client-athena';
import { z } from 'zod';
import { messageOf, RunError } from '../../model/errors.js';
import { oneLine } from '../../model/wording.js';
import { allPages } from '../../network/paging.js';
import type { RunContext } from '../../runtime/context.js';
import { callAws } from '../aws/call.js';
import { awsClientConfig } from '../aws/client-config.js';
import { limitReplies } from '../aws/limit-replies.js';
import { readReply } from '../reply.js';
import type { AthenaTable } from './config.js';

const [FIRST_POLL_MS, LONGEST_POLL_MS] = [200, 3000];
/** Athena's own limit on a query, unless a quota raises it. */
const LONGEST_QUERY_MINUTES = 30;
const ATTEMPTS = 3;
const STOP_MS = 3000;

const REMEDIES = {
  AccessDenied: 'docs/providers/athena.md lists all that Athena, Glue and S3 need.',
  MetadataException: 'Check database, table and region.',
  InvalidRequestException:
    'Check workgroup and region; a workgroup with no place for results needs output_location.',
};

const columnList = z.array(z.object({ Name: z.string(), Type: z.string() })).default([]);
const metadata = z.object({
  TableMetadata: z.object({
    TableType: z.string().optional(),
    Columns: columnList,
    PartitionKeys: columnList,
  }),
});
const execution = z.object({
  QueryExecution: z.object({
    Status: z.object({
      State: z.enum(['QUEUED', 'RUNNING', 'SUCCEEDED', 'FAILED', 'CANCELLED']),
      StateChangeReason: z.string().default('no reason given'),
      AthenaError: z.object({ Retryable: z.boolean().optional() }).optional(),
    }),
    Statistics: z.object({ DataScannedInBytes: z.number().optional() }).optional(),
  }),
});
const results = z.object({
  ResultSet: z.object({
    Rows: z.array(z.object({ Data: z.array(z.object({ VarCharValue: z.string().optional() })) })),
  }),
});

export type TableColumns = z.output<typeof metadata>['TableMetadata'];

export async function openAthena(label: string, settings: AthenaTable, context: RunContext) {
  const { database, table, catalog = 'AwsDataCatalog', workgroup = 'primary' } = settings;
  const client = limitReplies(new AthenaClient(await awsClientConfig(settings, context)));
  async function call<Reply>(
    operation: string,
    schema: z.ZodType<Reply>,
    send: (options: { abortSignal: AbortSignal }) => Promise<unknown>,
  ) {
    const about = { label, action: `athena:${operation}`, signIn: settings, remedies: REMEDIES };
    return readReply(schema, await callAws(context, about, send), 'Athena');
  }

  async function start(sql: string): Promise<string> {
    const command = new StartQueryExecutionCommand({
      QueryString: sql,
      // With one token for all retries, a lost reply never starts, and bills, a second query.
      ClientRequestToken: randomUUID(),
      WorkGroup: workgroup,
      QueryExecutionContext: { Catalog: catalog, Database: database },
      ResultConfiguration: settings.output_location
        ? { OutputLocation: settings.output_location }
        : undefined,
    });
    const started = z.object({ QueryExecutionId: z.string() });
    return (await call('StartQueryExecution', started, (options) => client.send(command, options)))
      .QueryExecutionId;
  }

  /** A query that nobody waits for any more is stopped, since it is billed by what it scans. */
  async function outcomeOf(QueryExecutionId: string) {
    const task = context.task(`Waiting for ${label}`);
    const command = new GetQueryExecutionCommand({ QueryExecutionId });
    try {
      for (let waitedMs = 0; waitedMs < LONGEST_QUERY_MINUTES * 60_000;) {
        const { QueryExecution } = await call('GetQueryExecution', execution, (options) =>
          client.send(command, options),
        );
        const { Status, Statistics } = QueryExecution;
        const scanned = `${((Statistics?.DataScannedInBytes ?? 0) / 1e9).toFixed(2)} GB`;
        if (Status.State === 'SUCCEEDED') task.finish(`${label}: the query scanned ${scanned}`);
        if (Status.State !== 'QUEUED' && Status.State !== 'RUNNING') return Status;
        task.update(`${Status.State.toLowerCase()}, ${scanned} scanned`);
        const pauseMs = Math.min(FIRST_POLL_MS + waitedMs / 2, LONGEST_POLL_MS);
        await context.sleep(pauseMs);
        waitedMs += pauseMs;
      }
      throw new RunError(
        `the query had not ended after ${String(LONGEST_QUERY_MINUTES)} minutes, and was stopped. Ask for fewer months with --history.`,
      );
    } catch (error) {
      await client
        .send(new StopQueryExecutionCommand({ QueryExecutionId }), {
          abortSignal: AbortSignal.timeout(STOP_MS),
        })
        .catch((refusal: unknown) => {
          context.info(
            `${label}: query ${QueryExecutionId} may still be running: ${oneLine(messageOf(refusal))}`,
          );
        });
      throw error;
    } finally {
      task.finish();
    }
  }

  async function rowsOf(QueryExecutionId: string) {
    const pages = await allPages(async (NextToken) => {
      const command = new GetQueryResultsCommand({ QueryExecutionId, NextToken });
      const schema = results.extend({ NextToken: z.string().optional() });
      const page = await call('GetQueryResults', schema, (options) =>
        client.send(command, options),
      );
      return { content: page.ResultSet.Rows, next: page.NextToken };
    });
    const [header, ...rows] = pages
      .flat()
      .map(({ Data }) => Data.map(({ VarCharValue }) => VarCharValue));
    if (header?.[0] === 'r0' && rows.every(({ length }) => length === header.length)) return rows;
    throw new RunError(
      'Athena sent rows that do not fit the query. Try again; if it persists, check the endpoint and any proxy.',
    );
  }

  return {
    async columns(): Promise<TableColumns> {
      const command = new GetTableMetadataCommand({
        CatalogName: catalog,
        DatabaseName: database,
        TableName: table,
        WorkGroup: workgroup,
      });
      return (await call('GetTableMetadata', metadata, (options) => client.send(command, options)))
        .TableMetadata;
    },
    /** The rows without their header. */
    async query(sql: string): Promise<(string | undefined)[][]> {
      context.debug(`${label}: ${sql}`);
      for (let attempt = 1; ; attempt++) {
        const id = await start(sql);
        const { State, StateChangeReason, AthenaError } = await outcomeOf(id);
        if (State === 'SUCCEEDED') return rowsOf(id);
        const reason = oneLine(StateChangeReason).slice(0, 400);
        if (!AthenaError?.Retryable || attempt === ATTEMPTS) {
          const ending = State === 'FAILED' ? 'failed' : 'was cancelled';
          throw new RunError(
            `the query ${ending} (${reason}). Look up ${id} in the Athena console; docs/providers/athena.md lists the permissions.`,
          );
        }
        context.info(`${label}: ${reason}; running the query again`);
      }
    },
  };
}
