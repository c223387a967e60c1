import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { csv, cur, exported, from, type Line, opened } from '../files/bills.ts';
import { sumOf } from '../../src/model/decimal.ts';
import { SHARED, workspace } from '../support/workspace.js';

const FOLDER = join(SHARED, 'billing-files');
const EXPECTED: { file: string; totals: Line[] }[] = JSON.parse(
  readFileSync(join(FOLDER, 'expected.json'), 'utf8'),
);

// The sheet prints a GUID with its usual hyphens, and one sample has a GUID that lacks one.
const bare = (id = '') =>
  id
    .replace(/^\/subscriptions\/|^\(no account\)$/, '')
    .replace(/(?<=^[\w-]{23})-?(?=\w{12}$)/, '-');

test('there are fourteen public files', () => {
  expect(EXPECTED).toHaveLength(14);
});

test.each(EXPECTED)('$file gives its known totals, to the last digit', async ({ file, totals }) => {
  const path = join(FOLDER, file);
  const months = [...new Set(totals.map(({ month }) => month!))].sort();
  expect(await opened(path).months()).toEqual(months);
  for (const month of months) {
    const { code, json } = await exported(
      workspace(),
      ['--from', path, '-month', month, '--history', '0'],
      { now: '2026-10-01T00:00:00Z' },
    );
    expect(code).toBe(0);
    expect(
      json.accounts
        .map(({ id, currency, total }: Line) => `${bare(id)} ${total} ${currency}`)
        .sort(),
    ).toEqual(
      totals
        .filter((own) => own.month === month)
        .map(({ account, currency, billed }) => `${bare(account)} ${billed} ${currency}`)
        .sort(),
    );
  }
});

test.each(EXPECTED)('the detail of $file adds up to its statements', async ({ file }) => {
  const files = opened(join(FOLDER, file));
  const months = await files.months();
  const { lines } = await files.details(
    ['day', 'region', 'usageType', 'operation', 'resource', 'tags'],
    months,
  );
  for (const statement of await files.pull(months)) {
    expect(sumOf(lines.filter(({ month }) => month === statement.month)).toFixed()).toBe(
      sumOf(statement.lines).toFixed(),
    );
  }
});

test("Azure's actual and amortized samples are never added", async () => {
  const paths = ['azure-ea-actual.csv', 'azure-ea-amortized.csv'].map((name) => [
    '--from',
    join(FOLDER, name),
  ]);
  const totals = async (args: string[]) =>
    (await exported(workspace(), [...args, '-month', '2023-09'])).totals;
  expect(await totals(paths.flat())).toEqual(await totals(paths[0]!));
  expect(await totals([...paths.flat(), '-costtype', 'AmortizedCost'])).toEqual(
    await totals(paths[1]!),
  );
});

test('a recorded legacy manifest is followed', async () => {
  const manifest = readFileSync(join(SHARED, 'recordings/aws/cur-legacy-manifest.json'), 'utf8');
  const part = csv([cur('2', { 'bill/BillingPeriodStartDate': '2017-07-01' })]);
  const folder = 'billing-path/20170701-20170801';
  const parts = Object.fromEntries(
    JSON.parse(manifest).reportKeys.map((key: string) => [key, part]),
  );
  const files = {
    ...parts,
    [`${folder}/sample-report-Manifest.json`]: manifest,
    [`${folder}/old/sample-report-1.csv.gz`]: part,
  };
  expect(Object.values((await from(files, '-month 2017-07')).totals)).toEqual(['4']);
});

test('a recorded Azure manifest of advice keeps its files out of the bill', async () => {
  const manifest = readFileSync(join(SHARED, 'recordings/azure/export-manifest.json'), 'utf8');
  const { blobName } = JSON.parse(manifest).blobs[0];
  const run = await from({
    [blobName]: 'a,b\n',
    [blobName.replace('part0.csv', 'manifest.json')]: manifest,
    'folder/cur.csv': csv([cur('2')]),
  });
  expect([run.code, run.finding('file-skipped')]).toEqual([0, undefined]);
});
