import { symlinkSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';
import {
  ACCOUNT,
  azure,
  csv,
  cur,
  curDays,
  exported,
  focus,
  from,
  OTHER,
  SUBSCRIPTION,
} from './bills.ts';

const AUGUST = csv(curDays(1, 31));
const resource = (id: string) => ({ 'lineItem/ResourceId': id });

describe('without manifests', () => {
  test('field report: a later export of a month replaces the earlier', async () => {
    const june = (last: number) => csv(curDays(1, last, {}, '2024-06'));
    const run = await from(
      { 'x/export-1.csv': june(30), 'x/export-2.csv': june(9) },
      '-month 2024-06',
    );
    expect(run).toMatchObject({ code: 0, totals: { [ACCOUNT]: '300' } });
    expect(run.finding('file-superseded')?.message).toMatch(
      /export-2\.csv \(90\.00 USD\).*export-1\.csv \(300\.00 USD\)/,
    );
  });

  test('an export that ends early is provisional, and says so', async () => {
    const run = await from({ 'a.csv': csv(curDays(1, 9)) });
    expect(run.rows[0]?.Status).toBe('provisional');
    expect(run.finding('files-end-early')?.message).toContain('no usage after 2024-08-09');
  });

  test('a file that is reached twice counts once', async () => {
    const space = workspace({
      'x/a.csv': AUGUST,
      'accounts.yaml':
        'configuration:\n  files: [{ path: x }, { path: "x/*.csv" }, { path: link.csv }]\n',
    });
    symlinkSync('x/a.csv', space.path('link.csv'));
    for (const args of ['', '--from x --from x/a.csv']) {
      const run = await exported(space, args);
      expect(run.totals).toEqual({ [ACCOUNT]: '310' });
      expect(run.finding('file-given-twice')).toBeDefined();
    }
  });

  test.each(
    Object.entries({
      'a packed copy': gzipSync(AUGUST),
      'a copy saved by a spreadsheet': AUGUST.replace(/2024-08-(\d\d)T00:00:00Z/g, '$1.08.2024')
        .replaceAll(',', ';')
        .replaceAll('10.00', '10,00'),
      'a copy with more columns': csv(curDays(1, 31, resource('i-1'))),
      'the same bill as FOCUS': csv([focus('310')]),
      'a Cost Explorer download':
        'Service,EC2($),Total costs($)\nService total,310,310\n2024-08-01,310,310\n',
    }),
  )('%s is not added', async (_, copy) => {
    const run = await from({ 'a.csv': AUGUST, copy });
    expect({ code: run.code, totals: run.totals }).toEqual({
      code: 0,
      totals: { [ACCOUNT]: '310' },
    });
  });

  test.each(
    Object.entries({
      'other days': [curDays(1, 15), curDays(16, 31)],
      'other resources': [curDays(1, 30, resource('i-1')), curDays(30, 30, resource('i-2'))],
      'another payer': [curDays(1, 30), curDays(30, 30, { 'bill/PayerAccountId': OTHER })],
    }),
  )('files with %s are added', async (_, [first, second]) => {
    const run = await from({ 'a.csv': csv(first!), 'b.csv': csv(second!) });
    expect(run.totals).toEqual({ [ACCOUNT]: '310' });
  });

  test('numbered parts are added, whatever their columns, and a copy of one is not', async () => {
    const second = csv([cur('2', { 'resourceTags/user:team': 'a' })]);
    const run = await from({
      'x/r-00001.csv': csv([cur('1')]),
      'x/r-00002.csv': second,
      'x/r-00002 (1).csv': second,
    });
    expect(run.totals).toEqual({ [ACCOUNT]: '3' });
  });

  test('a renamed copy of a part is no further part', async () => {
    const run = await from({ 'x/part_0_0001.csv': AUGUST, 'x/part_0_0001_old.csv': AUGUST });
    expect(run.totals).toEqual({ [ACCOUNT]: '310' });
  });

  test('one GCP export in two spellings counts once', async () => {
    const line = {
      'service.description': 'Compute Engine',
      'invoice.month': '202408',
      'project.id': 'p',
      usage_start_time: '2024-08-31 10:00:00 UTC',
      cost: '5',
      currency: 'USD',
      credits: '[]',
    };
    const labels = [{ key: 'team', value: 'a' }];
    const run = await from({
      'a.json': JSON.stringify({ ...line, labels, export_time: '2024-09-01 03:04:05.6 UTC' }),
      'b.csv': csv([
        {
          ...line,
          labels: "[{'key': 'team', 'value': 'a'}]",
          export_time: '2024-09-01T03:04:05.600000+00:00',
        },
      ]),
    });
    expect(run.totals).toEqual({ p: '5' });
  });

  test('files with other lines but the very same total are added with a warning', async () => {
    const file = (id: string) => csv([cur('12.34', resource(id))]);
    const run = await from({ 'a.csv': file('i-1'), 'b.csv': file('arn:i-1') });
    expect(run.finding('files-added')?.severity).toBe('warning');
  });

  test('snapshots of many resources are told from parts of many', async () => {
    const lines = (first: number, last: number) =>
      csv(
        Array.from({ length: last - first }, (_, index) =>
          cur('1', resource(`i-${first + index}`)),
        ),
      );
    expect((await from({ 'a.csv': lines(0, 200), 'b.csv': lines(0, 300) })).totals).toEqual({
      [ACCOUNT]: '300',
    });
    expect((await from({ 'a.csv': lines(0, 200), 'b.csv': lines(200, 300) })).totals).toEqual({
      [ACCOUNT]: '300',
    });
    expect((await from({ 'a.csv': lines(0, 200), 'b.csv': lines(100, 300) })).stderr).toContain(
      'some lines of 2024-08 in common',
    );
  });

  test('an account that only the older file has is kept', async () => {
    const older = csv([...curDays(1, 9), ...curDays(1, 9, { 'lineItem/UsageAccountId': OTHER })]);
    const run = await from({ 'a.csv': older, 'b.csv': AUGUST });
    expect(run.totals).toEqual({ [ACCOUNT]: '310', [OTHER]: '90' });
    expect(run.finding('files-end-early')?.message).toContain('a.csv');
  });

  test('files that overlap in part are refused', async () => {
    const { code, stderr } = await from({
      'a.csv': csv(curDays(1, 15)),
      'b.csv': csv(curDays(10, 31)),
    });
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining(
        'one covers 2024-08-10 to 2024-08-31, the other 2024-08-01 to 2024-08-15',
      ),
    ]);
  });

  test('of two that differ only in amounts the newer file counts, if one is newer', async () => {
    const space = workspace({ 'x/a.csv': csv([cur('100')]), 'x/b.csv': csv([cur('112')]) });
    for (const name of ['x/a.csv', 'x/b.csv']) utimesSync(space.path(name), 1e9, 1e9);
    expect((await exported(space, '--from x')).stderr).toContain('nothing shows which one holds');
    utimesSync(space.path('x/b.csv'), 1.1e9, 1.1e9);
    const run = await exported(space, '--from x');
    expect([run.totals, run.finding('file-superseded')?.severity]).toEqual([
      { [ACCOUNT]: '112' },
      'warning',
    ]);
  });

  test("a file's own total covers only that file", async () => {
    const run = await from({
      'a.csv': `${csv([cur('5')])}Total,,,,,,5,\n`,
      'b.csv': csv([cur('7', { 'lineItem/UsageAccountId': OTHER })]),
    });
    expect(run.json.reconciliation).toMatchObject([{ state: 'partly checked' }]);
  });

  test('a folder may hold other tables, which are named', async () => {
    const run = await from({
      'x/a.csv': AUGUST,
      'x/people.csv': 'a,b\n1,2\n',
      'x/logo.png': 'x',
      'x/output-2024-07.csv': 'a,b\n',
    });
    expect(run.totals).toEqual({ [ACCOUNT]: '310' });
    expect(
      run.json.findings.filter(({ code }: { code: string }) => code === 'file-skipped'),
    ).toMatchObject([{ severity: 'warning', message: expect.stringContaining('people.csv') }]);
  });
});

describe("AWS's manifests", () => {
  const folder = 'cur/r/20240801-20240901';
  const legacy = (...keys: string[]) =>
    JSON.stringify({ reportKeys: keys.map((key) => `prefix/r/20240801-20240901/${key}`) });
  const versioned = {
    [`${folder}/r-Manifest.json`]: legacy('aaa/r-1.csv.zip', 'aaa/r-2.csv.zip'),
    [`${folder}/aaa/r-1.csv.zip`]: zipSync({ 'r-1.csv': Buffer.from(csv([cur('1')])) }),
    [`${folder}/aaa/r-2.csv.zip`]: zipSync({ 'r-2.csv': Buffer.from(csv([cur('2')])) }),
    [`${folder}/zzz/r-Manifest.json`]: legacy('zzz/r-1.csv.zip'),
    [`${folder}/zzz/r-1.csv.zip`]: 'an old version, never opened',
  };

  test('only the version that the top manifest lists is read, also in a zip of the folder', async () => {
    expect((await from(versioned)).totals).toEqual({ [ACCOUNT]: '3' });
    const zipped = zipSync(
      Object.fromEntries(
        Object.entries(versioned).map(([name, content]) => [name, Buffer.from(content)]),
      ),
    );
    expect((await from({ 'all.zip': zipped })).totals).toEqual({ [ACCOUNT]: '3' });
  });

  test('a part that is missing fails the month, even if an old version has its name', async () => {
    const { [`${folder}/aaa/r-1.csv.zip`]: missing, ...rest } = versioned;
    expect(missing).toBeDefined();
    const { code, stderr } = await from(rest);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining('lists 1 file that cannot be found'),
    ]);
  });

  test('a part left over from a larger run is not read, nor does a broken earlier month fail the run', async () => {
    const run = await from({
      'e/metadata/BILLING_PERIOD=2024-08/e-Manifest.json': JSON.stringify({
        dataFiles: ['s3://b/p/e/data/BILLING_PERIOD=2024-08/e-00001.csv.gz'],
      }),
      'e/data/BILLING_PERIOD=2024-08/e-00001.csv.gz': gzipSync(AUGUST),
      'e/data/BILLING_PERIOD=2024-08/e-00002.csv.gz': gzipSync(csv([cur('99')])),
      'e/data/BILLING_PERIOD=2024-07/e-00001.csv.gz': gzipSync(AUGUST).subarray(0, 50),
    });
    expect(run).toMatchObject({ code: 0, totals: { [ACCOUNT]: '310' } });
    expect(run.finding('history-unavailable')?.message).toContain('2024-07');
  });
});

describe('Azure', () => {
  const run = (
    id: string,
    submittedTime: string,
    costs: string[],
    { type = 'ActualCost', rows = costs.length, endDate = '2024-08-31T00:00:00Z' } = {},
  ) => {
    const folder = `${type}/20240801-20240831/${id}`;
    const manifest = {
      dataRowCount: rows,
      exportConfig: { exportName: type, type },
      runInfo: { submittedTime, startDate: '2024-08-01T00:00:00', endDate },
      blobs: [{ blobName: `root/${folder}/part_0_0001.csv` }],
    };
    return {
      [`x/${folder}/manifest.json`]: JSON.stringify(manifest),
      [`x/${folder}/part_0_0001.csv`]: csv(costs.map((cost) => azure(cost))),
    };
  };

  test('the run that was submitted last counts, in the view that is asked for', async () => {
    const files = {
      ...run('a', '2024-09-03T01:00:00Z', ['30']),
      ...run('b', '2024-09-01T01:00:00Z', ['20', '9']),
      ...run('c', '2024-09-04T01:00:00Z', ['25'], { type: 'AmortizedCost' }),
    };
    expect((await from(files)).totals).toEqual({ [SUBSCRIPTION]: '30' });
    expect((await from(files, '-costtype AmortizedCost')).totals).toEqual({ [SUBSCRIPTION]: '25' });
  });

  test("the manifest's row count and end date are checked", async () => {
    expect((await from(run('a', '2024-09-03', ['30'], { rows: 2 }))).stderr).toContain(
      'states 2 rows, but its files have 1',
    );
    expect(
      (await from(run('a', '2024-08-21', ['30'], { endDate: '2024-08-21T00:00:00Z' }))).rows[0]
        ?.Status,
    ).toBe('provisional');
  });

  test('actual and amortized are told apart by their lines, and never added', async () => {
    const reserved = { PricingModel: 'Reservation' };
    const files = {
      'one.csv': csv([
        azure('1200', { ...reserved, ChargeType: 'Purchase' }),
        azure('0', reserved),
      ]),
      'two.csv': csv([
        azure('80', reserved),
        azure('20', { ...reserved, ChargeType: 'UnusedReservation', SubscriptionId: '' }),
      ]),
    };
    expect((await from(files)).totals).toEqual({ [SUBSCRIPTION]: '1200' });
    expect(Object.values((await from(files, '-costtype AmortizedCost')).totals).sort()).toEqual([
      '20',
      '80',
    ]);
    const alone = await from({ 'two.csv': files['two.csv'] });
    expect(alone.finding('cost-type-substituted')?.message).toContain(
      'holds amortized cost, which stands in for UnblendedCost',
    );
  });
});

describe('exports joined into one file', () => {
  const described = (cost: string) => csv([cur(cost, { 'lineItem/LineItemDescription': 'm5' })]);

  test.each([
    [
      'snapshots',
      csv(curDays(1, 31, {}, '2024-07')) + csv(curDays(1, 2)) + AUGUST,
      'lines 33 and 36',
    ],
    ['snapshots with one line for the month', described('4') + described('9'), 'lines 1 and 3'],
  ])('%s are refused', async (_, content, lines) => {
    const { code, stderr } = await from({ 'all.csv': content });
    expect([code, stderr]).toEqual([1, expect.stringContaining(`headers on ${lines}`)]);
  });

  test('other days, accounts and resources are added', async () => {
    const parts = [
      curDays(1, 15, resource('i-1')),
      curDays(16, 31, resource('i-1')),
      curDays(1, 31, resource('i-2')),
      curDays(1, 31, { ...resource('i-1'), 'lineItem/UsageAccountId': OTHER }),
    ];
    const run = await from({ 'all.csv': parts.map((part) => csv(part)).join('') });
    expect(run.totals).toEqual({ [ACCOUNT]: '620', [OTHER]: '310' });
  });
});

describe("Azure's amortized export", () => {
  const reserved = { PricingModel: 'Reservation' };
  const amortized = csv([
    azure('30', reserved),
    azure('7', { ...reserved, ChargeType: 'UnusedReservation', SubscriptionId: '' }),
  ]);

  test.each([
    ['an actual export with no purchase in it', csv([azure('2', { PricingModel: '' })])],
    ['FOCUS', csv([focus('2', { ProviderName: 'Microsoft', SubAccountId: SUBSCRIPTION })])],
  ])('adds no unused reservation to %s', async (_, actual) => {
    const run = await from({ 'a.csv': actual, 'b.csv': amortized });
    expect(run.totals).toEqual({ [SUBSCRIPTION]: '2' });
  });
});

test('actual and amortized lines in one table are an error', async () => {
  const reserved = { PricingModel: 'Reservation' };
  const file = csv([azure('360', { ...reserved, ChargeType: 'Purchase' }), azure('30', reserved)]);
  const run = await from({ 'both.csv': file });
  expect([run.code, run.finding('views-mixed')?.message]).toEqual([
    3,
    expect.stringContaining('both.csv has lines of actual and of amortized cost'),
  ]);
});

test("of a vendor's two invoices of one day, neither is dropped for its size", async () => {
  const run = (other: string) =>
    from({
      'accounts.yaml':
        'configuration:\n  files:\n    - { path: x, provider: Acme, account: a, currency: EUR, columns: { date: Day, amount: Cost } }\n',
      'x/a.csv': 'Day,Cost\n2024-08-15,10\n',
      'x/b.csv': `Day,Cost\n${other}`,
    });
  const sameDay = await run('2024-08-15,3\n2024-08-15,4\n');
  expect([sameDay.code, sameDay.stderr]).toEqual([1, expect.stringContaining('both cover')]);
  expect((await run('2024-08-15,10\n2024-08-31,4\n')).totals).toEqual({ a: '14' });
});
