import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/workspace.js';
import { blocks, exampleWorkspace } from './pages.js';

const committed = (path) => readFileSync(join(ROOT, path), 'utf8');

test('the first run on the example flags its one spike, and explains it', async () => {
  const space = exampleWorkspace();
  expect((await space.run('-month 2024-08')).code).toBe(0);
  const flagged = space.csv('output-2024-08.csv').filter((row) => row.Flag);
  expect(flagged).toMatchObject([
    {
      'Account ID': '345678901234',
      Flag: 'high',
      Note: expect.stringMatching(/mainly from Amazon SageMaker \(up [\d,.]+ USD\)\.$/),
    },
  ]);
});

test("each row of the example is the sum of its bill's lines", async () => {
  const sums = new Map();
  for (const name of ['aws-cur', 'azure-focus', 'gcp-focus']) {
    for (const line of parse(committed(`examples/bills/${name}.csv`), { columns: true })) {
      const field = (pattern) => Object.entries(line).find(([column]) => pattern.test(column))[1];
      if (!field(/billing_?period_?start/i).startsWith('2024-08')) continue;
      const id = field(/usage_?account_?id|SubAccountId/i).replace('/subscriptions/', '');
      sums.set(id, (sums.get(id) ?? 0) + Number(field(/unblended_?cost|BilledCost/i)));
    }
  }
  const space = exampleWorkspace();
  await space.run('-month 2024-08');
  const totals = space.csv('output-2024-08.csv').map((row) => [row['Account ID'], row.TOTAL]);
  expect(new Map(totals)).toEqual(new Map([...sums].map(([id, sum]) => [id, sum.toFixed(2)])));
});

test('the README shows real output', async () => {
  const { stderr } = await exampleWorkspace().run('-month 2024-08');
  const [shown] = blocks('text').filter(({ path }) => path === 'README.md');
  const words = (text) => text.replace(/\s+/g, ' ').trim();
  expect(words(stderr)).toContain(words(shown.code));
});

test('the example bills come from their script', async () => {
  const space = workspace();
  await space.spawn(['bills'], { script: join(ROOT, 'scripts/make-examples.js') });
  expect(space.list('bills')).toHaveLength(3);
  for (const name of space.list('bills'))
    expect(space.read(`bills/${name}`)).toBe(committed(`examples/bills/${name}`));
});
