import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { s3, s3Error } from '../support/servers/s3.js';
import { workspace } from '../support/workspace.js';
import { ACCOUNT, csv, cur, curDays, exported } from './bills.ts';

const ARGS = '--from s3://bills/cur --history 1';
const part = (month: string, run = 'new') =>
  `cur/data/BILLING_PERIOD=${month}/${run}/it's a+b-00001.csv.gz`;
const manifest = (month: string) => `cur/metadata/BILLING_PERIOD=${month}/cur-Manifest.json`;

async function start(files = {}) {
  const objects: Record<string, string | Uint8Array> = { 'cur-old/a.csv': 'not ours' };
  for (const month of ['2024-05', '2024-07', '2024-08']) {
    objects[manifest(month)] = JSON.stringify({ dataFiles: [`s3://bills/${part(month)}`] });
    objects[part(month)] = gzipSync(csv(curDays(1, 31, {}, month)));
    objects[part(month, 'old')] = gzipSync(csv(curDays(1, 9, {}, month)));
  }
  const server = await s3({ objects, pageSize: 4 });
  onTestFinished(server.close);
  const space = workspace(files, server.env);
  return {
    server,
    space,
    objects,
    cached: () => readdirSync(join(space.home, '.cache/spendsheet/s3')),
  };
}

test('downloads only the newest run of the months needed, and only once', async () => {
  const { server, space, objects, cached } = await start();
  const first = await exported(space, ARGS);
  expect(first.rows).toMatchObject([{ TOTAL: '310.00', Previous: '310.00' }]);
  expect(first.stderr).toContain(`Downloaded s3://bills/${part('2024-08')}`);
  expect(server.downloads()).toEqual(
    ['2024-08', '2024-07'].flatMap((month) => [manifest(month), part(month)]),
  );

  server.requests.length = 0;
  objects[part('2024-08')] = gzipSync(csv([cur('400')]));
  expect((await exported(space, ARGS)).totals).toEqual({ [ACCOUNT]: '400' });
  expect([server.downloads(), cached().length]).toEqual([[part('2024-08')], 4]);
});

test('finds the newest month from the listing, and reads one object by its key', async () => {
  const { server, space } = await start();
  expect((await space.run('--from s3://bills/cur/ --history 0')).code).toBe(0);
  expect([space.exists('output-2024-08.csv'), server.downloads().length]).toEqual([true, 2]);
  expect(
    (await exported(space, ['--from', `s3://bills/${part('2024-08', 'old')}`])).totals,
  ).toEqual({ [ACCOUNT]: '90' });
});

test('a large object comes in ranges, and one that is cut or throttled is asked for again', async () => {
  const { server, space, objects } = await start({
    'accounts.yaml': 'configuration:\n  files: { path: "s3://bills/big.csv", region: eu-west-1 }\n',
  });
  objects['big.csv'] = csv(
    Array.from({ length: 170 }, () => cur('1', { note: 'x'.repeat(100_000) })),
  );
  server.intercept = (_: unknown, index: number) =>
    [undefined, undefined, 'cut', s3Error('SlowDown', 'Slow down', 503)][index];
  expect((await exported(space, '')).totals).toEqual({ [ACCOUNT]: '170' });
  expect(
    server.requests
      .slice(1)
      .map(({ headers }: { headers: { range: string } }) => headers.range.split('-')[0]),
  ).toEqual(['bytes=0', ...Array(3).fill('bytes=16777216')]);
  expect(server.requests[0].headers.authorization).toContain('/eu-west-1/');
});

test('Ctrl-C during a download leaves no part of it', async () => {
  const { server, space, cached } = await start();
  const stop = new AbortController();
  server.intercept = ({ url }: { url: URL }) =>
    url.pathname.endsWith('.gz') ? (stop.abort(), 'stall') : undefined;
  expect((await exported(space, ARGS, { signal: stop.signal })).code).toBe(130);
  expect(cached()).toEqual([expect.not.stringContaining('.part')]);
  server.intercept = undefined;
  expect((await exported(space, ARGS)).totals).toEqual({ [ACCOUNT]: '310' });
});

test('says what to do about denied access, a wrong bucket or prefix, and an export that changes', async () => {
  const { server, space, objects } = await start();
  const failure = async (args: string) => {
    const { code, stderr } = await exported(space, args);
    expect(code).toBe(1);
    return stderr;
  };
  expect(await failure('--from s3://other/cur')).toContain('Check the name of the bucket');
  expect(await failure('--from s3://bills/none')).toContain('holds no billing file');
  server.intercept = ({ url }: { url: URL }) =>
    void (url.pathname.endsWith('.gz') && (objects[part('2024-08')] = 'new'));
  expect(await failure(ARGS)).toContain('rewritten during this run');
  server.intercept = () => s3Error('AccessDenied', 'Access Denied', 403);
  expect(await failure(ARGS)).toContain('Grant s3:ListBucket on bills');
});
