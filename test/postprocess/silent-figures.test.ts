import { expect, test } from 'vitest';
import { decimal } from '../../src/model/decimal.js';
import { gather } from '../../src/pipeline/gather.js';
import { buildReport } from '../../src/postprocess/build-report.js';

const policy = {
  categories: {},
  rates: {},
  shared: [],
  includedProviders: [],
  ownCostCenters: [],
  minAmount: decimal('100'),
  minPercent: decimal('20'),
};
const usd = (amount) => ({ amount: decimal(amount), currency: 'USD' });
const bill = (name, kind, accountId, { month = '2024-08', total = '500' } = {}) => ({
  source: { name, kind },
  month,
  settled: true,
  findings: [],
  control: { totals: [usd(total)] },
  lines: [{ provider: 'Amazon', accountId, service: 'Tax', charge: 'tax', ...usd('500') }],
});
const codesOf = (statements, earlier?) =>
  buildReport({ month: '2024-08', costType: 'UnblendedCost', policy, statements, earlier })
    .findings.filter(({ severity }) => severity !== 'note')
    .map(({ code }) => code);

const ID = '111111111111';

test.each(['files', 'aggregator'])(
  'a bill with no accounts beside %s with accounts is not added in silence',
  (kind) => {
    const both = [bill('download', 'files', ''), bill('other', kind, ID)];
    expect(codesOf(both)).toEqual(['may-count-twice']);
    expect(codesOf(both.toReversed())).toEqual(['may-count-twice']);
  },
);

test('a bill with no accounts is fine beside a typed-in cost', () => {
  expect(codesOf([bill('download', 'files', ''), bill('manual', 'manual', ID)])).toEqual([]);
});

test('Previous from a month that did not tie out is a warning', () => {
  const july = (total) => [bill('aws', 'api', ID, { month: '2024-07', total })];
  expect(codesOf([bill('aws', 'api', ID)], july('500'))).toEqual([]);
  expect(codesOf([bill('aws', 'api', ID)], july('900'))).toEqual(['previous-not-tied']);
});

test.each([
  ['500', []],
  ['900', ['2024-07']],
])('a stored month of 500 with a total of %s: %j is pulled again', async (total, expected) => {
  const statement = bill('aws', 'api', ID, { month: '2024-07', total });
  const now = new Date('2024-09-20');
  let asked;
  const pull = ({ earlier }) => {
    asked = earlier;
    return Promise.resolve([bill('aws', 'api', ID)]);
  };
  const store = {
    prepareToWrite() {},
    read: (_, month) =>
      Promise.resolve(month === '2024-07' ? { statement, pulledAt: now } : undefined),
    write: () => Promise.resolve(),
  };
  await gather(
    { name: 'aws', kind: 'api', scope: '', pull },
    { months: ['2024-08'], earlier: ['2024-07'], costType: 'UnblendedCost', store },
    { now: () => now, task: () => ({ finish: () => undefined }) },
  );
  expect(asked).toEqual(expected);
});

test('--offline does not fail on local files that have nothing for the month', async () => {
  const filled = bill('files', 'files', ID);
  const store = { read: () => Promise.resolve(undefined) };
  const offline = (statement) =>
    gather(
      { name: 'files', kind: 'files', local: true, pull: () => Promise.resolve([statement]) },
      { months: ['2024-08'], earlier: [], costType: 'UnblendedCost', offline: true, store },
      {
        now: () => new Date('2024-09-20'),
        task: () => ({ finish: () => undefined }),
        signal: new AbortController().signal,
        redact: String,
      },
    );
  const empty = await offline({ ...filled, lines: [] });
  expect(empty.failure).toBeUndefined();
  expect(empty.statements).toMatchObject([{ month: '2024-08', lines: [] }]);
  expect((await offline(filled)).failure.message).toContain('Run once without --offline');
});
