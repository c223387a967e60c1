import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import * as library from '../src/index.ts';
import { FIXED_COST } from './support/fixed-cost.js';
import { ROOT, workspace } from './support/workspace.js';

const LINE = { accountId: 'web', service: 'Traffic', amount: '10.005', currency: 'USD' };

function reportWith(pull, options = {}) {
  const space = workspace({ 'accounts.yaml': FIXED_COST });
  const providers = [{ name: 'Example CDN', pull }];
  return library.createMonthReport({
    month: '2024-08',
    accounts: space.path('accounts.yaml'),
    providers,
    ...options,
  });
}

test('the entry exports one function', () => {
  expect(Object.keys(library)).toEqual(['createMonthReport']);
});

test("the example runs, with the user's own provider", async () => {
  const space = workspace();
  const { code, stdout, stderr } = await space.spawn([], {
    script: join(ROOT, 'examples/own-provider.js'),
  });
  expect({ code, stderr, files: space.list() }).toEqual({
    code: 0,
    stderr: 'Example CDN: tied\n',
    files: [],
  });
  expect(parse(stdout, { columns: true })).toMatchObject([
    {
      'Cloud Provider': 'Example CDN',
      TOTAL: '448.60',
      Networking: '498.60',
      Credits: '-50.00',
      Previous: '410.25',
    },
  ]);
});

test('own providers stand beside the configured sources, and are tied out like them', async () => {
  const report = await reportWith(() => ({
    lines: [LINE],
    totals: [{ amount: '12', currency: 'USD' }],
  }));
  expect(report.accounts).toMatchObject([
    { provider: 'Example CDN', total: '10.005', roundedTotal: '10.01', status: 'provisional' },
    { provider: 'Example Macs', total: '1200' },
  ]);
  expect(report.findings[0]).toMatchObject({
    code: 'not-tied',
    severity: 'error',
    amount: '1.995',
  });
});

test.each([
  ['an amount as a number', { lines: [{ ...LINE, amount: 10.005 }] }, 'lines[0].amount'],
  ['a misspelt key', { lines: [LINE], total: '10' }, '"total"'],
  ['nothing', undefined, 'must give a Bill'],
])('a provider that gives %s fails the report', async (_, bill, message) => {
  await expect(reportWith(() => bill)).rejects.toThrow(message);
});

test.each([{ month: '2024-13' }, { month: '2999-01' }, { costType: 'Cheap' }, { history: -1 }])(
  '%j is refused',
  async (options) => {
    await expect(reportWith(() => ({ lines: [] }), options)).rejects.toThrow(
      `${Object.keys(options)} must be`,
    );
  },
);
