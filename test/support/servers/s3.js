import { createHash } from 'node:crypto';
import { serve } from './serve.js';

const XML = { 'content-type': 'application/xml' };
const escaped = (text) => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
const etagOf = (content) => `"${createHash('md5').update(content).digest('hex')}"`;

export function s3Error(code, message, status) {
  return {
    status,
    headers: XML,
    body: `<Error><Code>${code}</Code><Message>${message}</Message></Error>`,
  };
}

/**
 * S3's ListObjectsV2 and GetObject over `data.objects`, which maps keys to their content.
 * `data` may also hold `bucket` (default `bills`) and `pageSize`. It may be changed between runs.
 */
export function s3Answer(data) {
  return ({ method, url, headers }) => {
    if (
      !/^AWS4-HMAC-SHA256 Credential=\w+\/\d{8}\/[\w-]+\/s3\//.test(headers.authorization ?? '')
    ) {
      return s3Error('AccessDenied', 'Access Denied', 403);
    }
    if (method !== 'GET') return s3Error('MethodNotAllowed', 'The method is not allowed', 405);
    const [, bucket, ...steps] = url.pathname.split('/').map(decodeURIComponent);
    if (bucket !== (data.bucket ?? 'bills'))
      return s3Error('NoSuchBucket', 'The specified bucket does not exist', 404);
    const key = steps.join('/');
    return key ? object(data, key, headers) : listing(data, url.searchParams);
  };
}

export async function s3(data, options) {
  const server = await serve(s3Answer(data), options);
  return Object.assign(server, {
    data,
    env: { AWS_ENDPOINT_URL_S3: server.url },
    /** The key of each GetObject so far. */
    downloads: () =>
      server.requests
        .map(({ url }) => decodeURIComponent(url.pathname).split('/').slice(2).join('/'))
        .filter(Boolean),
  });
}

function listing({ objects, pageSize = 1000 }, query) {
  if (query.get('list-type') !== '2') return s3Error('InvalidArgument', 'Invalid list type', 400);
  const token = query.get('continuation-token') ?? 'from-0';
  if (!/^from-\d+$/.test(token))
    return s3Error('InvalidArgument', 'The continuation token provided is incorrect', 400);
  const keys = Object.keys(objects)
    .filter((key) => key.startsWith(query.get('prefix') ?? ''))
    .sort();
  const start = Number(token.slice(5));
  const end = start + Math.min(pageSize, 1000);
  const contents = keys
    .slice(start, end)
    .map(
      (key) =>
        `<Contents><Key>${escaped(key)}</Key><LastModified>2024-09-05T06:00:00.000Z</LastModified>` +
        `<ETag>${escaped(etagOf(objects[key]))}</ETag><Size>${Buffer.byteLength(objects[key])}</Size></Contents>`,
    );
  const next =
    end < keys.length ? `<NextContinuationToken>from-${end}</NextContinuationToken>` : '';
  return {
    headers: XML,
    body: `<ListBucketResult><IsTruncated>${Boolean(next)}</IsTruncated>${next}${contents.join('')}</ListBucketResult>`,
  };
}

function object({ objects }, key, headers) {
  if (!Object.hasOwn(objects, key))
    return s3Error('NoSuchKey', 'The specified key does not exist.', 404);
  const content = Buffer.from(objects[key]);
  const etag = etagOf(content);
  if ((headers['if-match'] ?? etag) !== etag) {
    return s3Error(
      'PreconditionFailed',
      'At least one of the pre-conditions you specified did not hold',
      412,
    );
  }
  const own = { etag, 'content-type': 'application/octet-stream' };
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '') ?? [];
  if (first === undefined) return { headers: own, body: content };
  if (+first >= content.length)
    return s3Error('InvalidRange', 'The requested range is not satisfiable', 416);
  const body = content.subarray(+first, +last + 1);
  const range = `bytes ${first}-${+first + body.length - 1}/${content.length}`;
  return { status: 206, headers: { ...own, 'content-range': range }, body };
}
