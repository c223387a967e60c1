import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { awsWorkspace } from '../support/aws-bill.js';
import { focusCsv } from '../support/focus-bill.js';
import { workspace } from '../support/workspace.js';

const MIB = 2 ** 20;
const CAPPED = { nodeArgs: ['--max-old-space-size=256'] };
const ARGS = '-month 2024-08 --history 0';

function expectRefusal({ code, stderr }, exitCode, message) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/fault in spendsheet|^\s+at /m);
  expect(code).toBe(exitCode);
}

describe('past a limit, a run in 256 MB of heap refuses clearly', () => {
  const aliasLevels = Array.from(
    { length: 12 },
    (_, level) => `a${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`)}]`,
  );

  test.each([
    ['size', `# ${'x'.repeat(8 * MIB)}\n`, 'over the limit of 8 MiB'],
    ['nesting', `configuration: ${'['.repeat(100_000)}`, 'less nesting and fewer aliases'],
    [
      'number of aliases',
      `a: &a x\nb: [${Array(1001).fill('*a')}]\n`,
      'less nesting and fewer aliases',
    ],
    [
      'aliases that multiply',
      ['a0: &a0 [x]', ...aliasLevels].join('\n'),
      'once its aliases are expanded',
    ],
    [
      'aliases of a long text',
      `a: &a ${'x'.repeat(4 * MIB)}\nb: [${Array(900).fill('*a')}]\n`,
      'once its aliases are expanded',
    ],
    [
      'an alias that holds itself',
      'configuration: &self\n  aws: *self\n',
      'once its aliases are expanded',
    ],
    ['number of values', `a: [${'x,'.repeat(3.9 * MIB)}]\n`, /too large/],
  ])('the configuration: %s', async (_, content, message) => {
    expectRefusal(await workspace({ 'accounts.yaml': content }).spawn(ARGS, CAPPED), 2, message);
  });

  test('a configuration that never ends', async () => {
    expectRefusal(
      await workspace().spawn('-accounts /dev/zero', CAPPED),
      2,
      'over the limit of 8 MiB',
    );
  });

  test('the size of a reply', async () => {
    const { server, space } = await awsWorkspace({ records: [] });
    server.intercept = (_, index) =>
      index === 0 ? { body: Buffer.alloc(129 * MIB, ' ') } : undefined;
    expectRefusal(await space.spawn(ARGS, CAPPED), 1, 'over the limit of 128 MiB');
  });

  test('the number of pages', async () => {
    const { server, space } = await awsWorkspace({ records: [] });
    server.intercept = ({ body }, index) =>
      body.includes('GroupBy')
        ? { body: { ResultsByTime: [], NextPageToken: `page-${index}` } }
        : undefined;
    expectRefusal(await space.spawn(ARGS, CAPPED), 1, 'past the limit of 2000 pages');
  });

  test('the length of a line', async () => {
    const bill = focusCsv([
      { account: '111111111111', amount: '1' },
      { account: '111111111111', amount: '1', name: 'x'.repeat(40 * MIB) },
    ]);
    expectRefusal(await workspace({ bill }).spawn('--from bill', CAPPED), 1, '16 MiB');
  });

  test('an archive that unpacks to 2 GiB', async () => {
    const members = Array(64).fill(gzipSync(Buffer.alloc(32 * MIB, '\n')));
    const space = workspace({ 'bill.csv.gz': Buffer.concat(members) });
    expectRefusal(await space.spawn('--from bill.csv.gz', CAPPED), 1, 'over 500 times its size');
  });

  test('the number of accounts', async () => {
    const lines = Array.from({ length: 50_001 }, (_, index) => ({
      account: String(1e11 + index),
      amount: '1',
    }));
    const space = workspace({ 'bill.csv': focusCsv(lines) });
    expectRefusal(await space.spawn('--from bill.csv', CAPPED), 1, 'over the limit of 50000');
  });
});
