import { z } from 'zod';
import { RunError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { oneLine } from '../../model/wording.js';
import { Refused } from '../../network/refusal.js';
import type { RunContext } from '../../runtime/context.js';
import { readReply } from '../reply.js';
import type { Connect } from './client.js';
import type { ExportTable } from './export-table.js';
import { remedyOf } from './remedies.js';

export interface Query {
  readonly query: string;
  /** Text only: the SDK binds other types in ways that silently match nothing. */
  readonly params: Readonly<Record<string, string>>;
}

export interface QueryResult {
  readonly rows: readonly unknown[];
  readonly bytes: string | undefined;
}

const POLL_MS = 1000;
const JOB_ATTEMPTS = 3;
// Asking again about such a job changes nothing; it takes a new one.
const FAILED_JOB = /^job(BackendError|InternalError|RateLimitExceeded)$/;

const replySchema = z.object({
  jobReference: z.object({ jobId: z.string(), location: z.string().optional() }).optional(),
  jobComplete: z.boolean().optional(),
  pageToken: z.string().nullish(),
  totalRows: z.string().optional(),
  totalBytesProcessed: z.string().optional(),
  errors: z.array(z.object({ reason: z.string().default(''), message: z.string() })).optional(),
});

type Reply = z.output<typeof replySchema>;

/** Runs a query to its last row, under the byte cap and the deadline. */
export async function runQuery(
  connect: Connect,
  table: ExportTable,
  query: Query,
  context: RunContext,
): Promise<QueryResult> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await runJob(connect, table, query, context);
    } catch (error) {
      const failed = error instanceof Refused && FAILED_JOB.test(error.refusal.code);
      if (!failed || attempt >= JOB_ATTEMPTS) throw error;
      context.info(`${table.label}: ${error.refusal.code}; starting the query again`);
      await context.sleep(POLL_MS * 2 ** attempt);
    }
  }
}

async function runJob(
  connect: Connect,
  table: ExportTable,
  query: Query,
  context: RunContext,
): Promise<QueryResult> {
  const started = context.now().getTime();
  const replies: Reply[] = [];
  const tokens = new Set<string>();

  // Left alone, the SDK would poll without pause or end, and follow a page token in a circle.
  const client = connect(async (json) => {
    const reply = readReply(replySchema, json, 'BigQuery');
    const waitedMs = Math.max(context.now().getTime() - started, replies.length * POLL_MS);
    replies.push(reply);
    if (reply.jobComplete === false) {
      if (waitedMs >= table.deadline_seconds * 1000) await cancel(connect, table, reply);
      await context.sleep(POLL_MS);
    } else if (reply.pageToken) {
      if (tokens.has(reply.pageToken) || tokens.size >= LIMITS.pages)
        throw new RunError(
          'BigQuery keeps sending further pages, so its answer cannot be trusted. Run again later.',
        );
      tokens.add(reply.pageToken);
    }
  });
  const [rows] = await client.query({
    ...query,
    maximumBytesBilled: table.maximum_bytes_billed,
    ...(table.location && { location: table.location }),
  });

  const stated = replies.findLast(({ totalRows }) => totalRows)?.totalRows;
  if (stated !== String(rows.length)) {
    // Beside a whole answer, `errors` holds warnings only.
    const [fault] = replies.at(-1)?.errors ?? [];
    if (fault) throw failedJob(fault.reason, fault.message, table);
    throw new RunError(
      `BigQuery did not give the whole answer (${String(rows.length)} of ${stated ?? 'an unknown number of'} rows). Run again later.`,
    );
  }
  return { rows, bytes: replies.find((reply) => reply.totalBytesProcessed)?.totalBytesProcessed };
}

function failedJob(code: string, message: string, table: ExportTable): Refused {
  const refusal = { status: 200, code, said: oneLine(message) };
  const remedy = remedyOf(refusal, table) ?? 'Run again later.';
  return new Refused(refusal, `the query failed (${refusal.said}). ${remedy}`);
}

async function cancel(
  connect: Connect,
  table: ExportTable,
  { jobReference }: Reply,
): Promise<never> {
  if (jobReference) {
    const { jobId, location } = jobReference;
    await Promise.allSettled([
      connect()
        .job(jobId, location ? { location } : {})
        .cancel(),
    ]);
  }
  throw new RunError(
    `the query did not finish within ${String(table.deadline_seconds)} s, so it was given up. Raise deadline_seconds, or run again later.`,
  );
}
