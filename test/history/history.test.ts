import { readFileSync, writeFileSync } from 'node:fs';
import { tableFromIPC, tableToIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { AWS_ONLY, awsWorkspace, S3, spend, upToAugust } from '../support/aws-bill.js';
import { awsError } from '../support/servers/cost-explorer.js';

const ID = '012345678901';
const CSV = 'output-2024-08.csv';
const HISTORY = '.spendsheet/history';
const RECORDS = upToAugust(ID, [110, 120, 130, 140, 150, 160, 170, '180.1234567891']);

const start = (data = {}, config?) =>
  awsWorkspace({ records: structuredClone(RECORDS), ...data }, config);
const shelf = (space) => `${HISTORY}/${space.list(HISTORY)[0]}/UnblendedCost`;
const stored = (space, month) => space.path(`${shelf(space)}/${month}.arrow`);
/** The periods asked for since the last call. */
const periodsAsked = (server) => {
  const periods = server.queries().map(({ TimePeriod }) => `${TimePeriod.Start} ${TimePeriod.End}`);
  server.requests.length = 0;
  return periods;
};

describe('pulling', () => {
  test('the first run fetches six earlier months at no extra cost; later runs only what is new', async () => {
    const { server, space } = await start();
    await space.run('-month 2024-07');
    expect(periodsAsked(server)).toEqual(Array(3).fill('2024-01-01 2024-08-01'));
    expect(space.list(shelf(space))).toHaveLength(7);

    await space.run('-month 2024-08');
    expect(periodsAsked(server)).toEqual(Array(3).fill('2024-08-01 2024-09-01'));
    expect(space.csv(CSV)).toMatchObject([{ Previous: '170.00' }]);
  });

  test('a provisional month is fetched again', async () => {
    const { server, space } = await start();
    await space.run('-month 2024-07', { now: '2024-08-03T00:00:00Z' });
    expect(space.csv('output-2024-07.csv')).toMatchObject([{ Status: 'provisional' }]);
    periodsAsked(server);
    await space.run('-month 2024-08');
    expect(periodsAsked(server)).toEqual(Array(3).fill('2024-07-01 2024-09-01'));
  });

  test('months that the provider no longer has are a note', async () => {
    const { space } = await start({
      records: [spend('2023-08', ID, 5), spend('2023-09', ID, 6)],
      oldest: '2023-08',
    });
    expect((await space.run('-month 2023-09 -output json --strict')).code).toBe(0);
    expect(space.json('output-2023-09.json')).toMatchObject({
      accounts: [{ total: '6', previous: '5' }],
      findings: [{ code: 'history-unavailable', severity: 'note' }],
    });
  });

  test('--dry-run stores nothing', async () => {
    const { space } = await start();
    await space.run('-month 2024-08 --dry-run');
    expect(space.list()).toEqual(['accounts.yaml']);
  });

  test('a stored month is an Arrow file with exact decimals and a version', async () => {
    const { space } = await start();
    await space.run('-month 2024-08');
    const bytes = readFileSync(stored(space, '2024-08'));
    const table = tableFromIPC(bytes);
    expect(bytes.subarray(0, 6).toString()).toBe('ARROW1');
    expect(table.schema.metadata.get('spendsheet.formatVersion')).toBe('1');
    expect(table.get(0).accountId).toBe(ID);
    expect(String(table.get(0).amount)).toBe('180123456789100000000');
  });
});

describe('--offline', () => {
  test('gives back names in any script, and absent ones', async () => {
    const names = ['Zürich', undefined, '東京 🗼', '', 'a', undefined, 'b', 'c', 'ninth'];
    const records = names.map((name, index) =>
      spend('2024-08', `11111111111${index}`, 1, { name }),
    );
    const { space } = await start({ records });
    await space.run('-month 2024-08');
    await space.run('-month 2024-08 --offline --out-dir again');
    expect(space.csv(`again/${CSV}`).map((row) => row['Account Name'])).toEqual(
      names.map((name) => name ?? ''),
    );
  });

  test('rebuilds the same bytes with no request', async () => {
    const { server, space } = await start({
      records: [...RECORDS, spend('2024-08', ID, '1E-25', { service: S3 })],
    });
    const names = [CSV, 'output-2024-08.json', 'report-2024-08.txt'];
    await space.run('-month 2024-08 -output csv,json');
    periodsAsked(server);
    expect(
      (await space.run('-month 2024-08 -output csv,json --offline --out-dir again')).code,
    ).toBe(0);
    expect(names.map((name) => space.read(`again/${name}`))).toEqual(names.map(space.read));
    expect(server.requests).toEqual([]);
  });

  test("applies today's teams and rules to stored months", async () => {
    const { space } = await start();
    await space.run('-month 2024-08');
    space.write(
      'accounts.yaml',
      `${AWS_ONLY}  report: { categories: { Servers: Amazon Elastic* } }\ncloud_providers: { aws: { Ops: [{ accountid: ${ID} }] } }\n`,
    );
    await space.run('-month 2024-05 --offline');
    expect(space.csv('output-2024-05.csv')).toMatchObject([
      { Team: 'Ops', Servers: '150.00', Compute: '0.00' },
    ]);
  });

  test.each([
    ['month', '-month 2023-01', AWS_ONLY],
    ['cost type', '-month 2024-08 -costtype AmortizedCost', AWS_ONLY],
    ['scope', '-month 2024-08', `${AWS_ONLY}    profile: other\n`],
  ])('never answers from another %s', async (_, args, config) => {
    const { space } = await start();
    await space.run('-month 2024-08');
    space.write('accounts.yaml', config);
    const { code, stderr } = await space.run(`${args} --offline`);
    expect(code).toBe(1);
    expect(stderr).toContain('Run once without --offline');
  });
});

describe('a stored file', () => {
  const flipAmount = (bytes) => {
    const amount = Buffer.alloc(8);
    amount.writeBigUInt64LE(BigInt.asUintN(64, 170n * 10n ** 18n));
    const copy = Buffer.from(bytes);
    copy[bytes.indexOf(amount) + 7] ^= 1;
    return copy;
  };

  test.each([
    ['empty', () => Buffer.alloc(0)],
    ['cut short', (bytes) => bytes.subarray(0, bytes.length / 2)],
    ['not Arrow', () => Buffer.from('amount\n0\n')],
    ['one bit off', flipAmount],
  ])('that is %s is named, set aside and never read as a figure', async (_, damage) => {
    const { space } = await start();
    await space.run('-month 2024-08');
    const path = stored(space, '2024-07');
    const damaged = damage(readFileSync(path));
    writeFileSync(path, damaged);

    const { code, stderr } = await space.run('-month 2024-08 --offline');
    expect(code).toBe(0);
    expect(stderr).toContain(`${path} is damaged`);
    expect(space.csv(CSV)).toMatchObject([{ Previous: '' }]);
    const aside = space.list(shelf(space)).find((name) => name.includes('.damaged-'));
    expect(readFileSync(space.path(`${shelf(space)}/${aside}`))).toEqual(damaged);

    await space.run('-month 2024-08');
    expect(space.csv(CSV)).toMatchObject([{ Previous: '170.00' }]);
  });

  test('of a newer format is refused untouched', async () => {
    const { space } = await start();
    await space.run('-month 2024-08');
    const path = stored(space, '2024-08');
    const table = tableFromIPC(readFileSync(path));
    table.schema.metadata.set('spendsheet.formatVersion', '2');
    const newer = Buffer.from(tableToIPC(table, 'file'));
    writeFileSync(path, newer);
    const { code, stderr } = await space.run('-month 2024-08');
    expect(code).toBe(1);
    expect(stderr).toContain(`${path} was written by a newer spendsheet`);
    expect(readFileSync(path)).toEqual(newer);
  });

  test('is kept when the provider has forgotten its month', async () => {
    const { server, space } = await start();
    await space.run('-month 2024-08');
    server.data.records = [];
    expect((await space.run('-month 2024-08')).stderr).toContain('a stored copy has');
    await space.run('-month 2024-08 --offline');
    expect(space.csv(CSV)).toMatchObject([{ TOTAL: '180.12' }]);
  });

  test('is whole after two runs at once', async () => {
    const { space } = await start();
    const runs = await Promise.all([space.spawn('-month 2024-08'), space.spawn('-month 2024-08')]);
    expect(runs.map(({ code }) => code)).toEqual([0, 0]);
    expect(space.list(shelf(space))).toHaveLength(7);
    expect((await space.run('-month 2024-08 --offline --strict')).code).toBe(0);
    expect(space.csv(CSV)).toMatchObject([{ TOTAL: '180.12', Previous: '170.00' }]);
  });
});

describe('restatements', () => {
  const ARGS = '-month 2024-03 -output csv,json';
  async function pulledOnFirstOfApril() {
    const started = await start({
      records: [spend('2024-03', ID, '100.00')],
      estimated: ['2024-03'],
    });
    await started.space.run(ARGS, { now: '2024-04-01T09:00:00Z' });
    started.server.data.records.push(spend('2024-03', ID, '12.00', { service: S3 }));
    started.server.data.estimated = [];
    return started;
  }
  const RESTATED = [
    {
      month: '2024-03',
      id: ID,
      before: '100',
      after: '112',
      services: [{ service: S3, amount: '12' }],
    },
  ];

  test('field report: the first run is provisional, and the second shows what arrived late', async () => {
    const { space } = await pulledOnFirstOfApril();
    expect(space.csv('output-2024-03.csv')).toMatchObject([
      { TOTAL: '100.00', Status: 'provisional' },
    ]);
    await space.run(ARGS, { now: '2024-04-06T09:00:00Z' });
    expect(space.json('output-2024-03.json').restatements).toMatchObject(RESTATED);
    expect(space.read('report-2024-03.txt')).toMatch(
      /100\.00 +112\.00 +12\.00 +USD +Amazon Simple Storage Service \+12\.00/,
    );
    await space.run(ARGS, { now: '2024-04-08T09:00:00Z' });
    expect(space.json('output-2024-03.json')).toMatchObject({
      status: 'settled',
      restatements: [],
    });
  });

  test("next month's run tells of it", async () => {
    const { space } = await pulledOnFirstOfApril();
    await space.run('-month 2024-04 -output json');
    expect(space.json('output-2024-04.json').restatements).toMatchObject(RESTATED);
  });

  test('a run that publishes nothing does not use it up', async () => {
    const { server, space } = await pulledOnFirstOfApril();
    await space.run(`${ARGS} --dry-run`);
    server.intercept = () => awsError('AccessDeniedException', 'no');
    await space.run(ARGS);
    server.intercept = undefined;
    await space.run(ARGS);
    expect(space.json('output-2024-03.json').restatements).toMatchObject(RESTATED);
  });
});
