import { GetObjectCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { z } from 'zod';
import { RunError, UsageError } from '../../../model/errors.js';
import { allPages } from '../../../network/paging.js';
import type { RunContext } from '../../../runtime/context.js';
import { callAws } from '../../aws/call.js';
import { awsClientConfig } from '../../aws/client-config.js';
import { readReply } from '../../reply.js';
import type { Entry } from '../entry.js';
import { type BillFile, mayBeBill } from './bill-file.js';
import { cachedCopy } from './download-cache.js';

/** Each range is a request of its own, so that a retry or the time limit never costs a whole file. */
const RANGE_BYTES = 16 * 2 ** 20;

const REMEDIES = {
  NoSuchBucket: 'Check the name of the bucket.',
  NoSuchKey: 'The export was rewritten during this run. Run again.',
  PreconditionFailed: 'The export was rewritten during this run. Run again.',
  InvalidObjectState: 'Restore it from its archive storage class first.',
  PermanentRedirect: "Set the bucket's region beside the path in accounts.yaml, or in AWS_REGION.",
};

const storedObject = z.object({
  Key: z.string(),
  ETag: z.string(),
  Size: z.number(),
  LastModified: z.date(),
});
const listing = z
  .object({
    Contents: z.array(storedObject).default([]),
    IsTruncated: z.boolean(),
    NextContinuationToken: z.string().optional(),
  })
  .refine(
    (page) => !page.IsTruncated || Boolean(page.NextContinuationToken),
    'a further page has no token',
  );

/** The objects at or under an `s3://` path. None is downloaded until it is used. */
export async function s3Files(entry: Entry, context: RunContext): Promise<BillFile[]> {
  const [, Bucket, Prefix = ''] = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/is.exec(entry.path) ?? [];
  if (!Bucket) throw new UsageError(`${entry.path} names no bucket. Write s3://bucket/prefix.`);
  const client = new S3Client({
    ...(await awsClientConfig(entry, context)),
    followRegionRedirects: true,
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
  });
  const call = (action: string) => ({ label: 'files', action, signIn: entry, remedies: REMEDIES });

  const pages = await allPages(async (ContinuationToken) => {
    const command = new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken });
    const reply = await callAws(context, call(`s3:ListBucket on ${Bucket}`), (options) =>
      client.send(command, options),
    );
    const page = readReply(listing, reply, 'S3');
    return { content: page.Contents, next: page.NextContinuationToken };
  });

  async function* download({ Key, ETag, Size }: z.output<typeof storedObject>) {
    const task = context.task(`Downloading s3://${Bucket ?? ''}/${Key}`);
    try {
      for (let start = 0; start < Size; start += RANGE_BYTES) {
        task.update(`${megabytes(start)} of ${megabytes(Size)} MB`);
        const length = Math.min(RANGE_BYTES, Size - start);
        const Range = `bytes=${String(start)}-${String(start + length - 1)}`;
        const command = new GetObjectCommand({ Bucket, Key, IfMatch: ETag, Range });
        const bytes = await callAws(context, call('s3:GetObject'), async (options) => {
          const { Body } = await client.send(command, options);
          return Body?.transformToByteArray();
        });
        if (bytes?.length !== length)
          throw new RunError(
            'S3 sent other bytes than were asked for. Check any proxy, then run again.',
          );
        yield bytes;
      }
      task.finish(`Downloaded s3://${Bucket ?? ''}/${Key} (${megabytes(Size)} MB)`);
    } finally {
      task.finish();
    }
  }

  // The path is a file or a folder, as on disk: `cur` does not reach into `cur-old`.
  const folder = Prefix.replace(/([^/])$/, '$1/');
  const objects = pages.flat();
  const exact = objects.filter(({ Key }) => Key === Prefix && Key !== folder);
  const chosen =
    exact.length > 0
      ? exact
      : objects.filter(({ Key }) => Key.startsWith(folder) && mayBeBill(Key.slice(folder.length)));
  if (chosen.length === 0)
    throw new RunError(`${entry.path} holds no billing file. Check the bucket and the prefix.`);
  return chosen.map((object): BillFile => {
    const key = `s3://${Bucket}/${object.Key}`;
    return {
      name: key,
      key,
      modifiedMs: object.LastModified.getTime(),
      hints: entry,
      named: exact.length > 0,
      use: async (_, work) =>
        work(
          await cachedCopy({ key, version: object.ETag, size: object.Size }, () =>
            download(object),
          ),
        ),
    };
  });
}

const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);
