import { describe, expect, test } from 'vitest';
import { AWS_ONLY, awsWorkspace, S3, spend, upToAugust } from '../support/aws-bill.js';

const ID = '111111111111';
// Keeps each month from being empty, so that silence about the account means zero.
const NEIGHBOUR = upToAugust('999999999999', Array(7).fill(1));
const STEADY = [1000, 1010, 990, 1005, 995, 1000];

async function judge(records, { entry = '', report = '', args = '', now = undefined } = {}) {
  const config = `${AWS_ONLY}  report: { unlisted: include, ${report} }\ncloud_providers:\n  aws:\n    A: [{ accountid: ${ID}, ${entry} }]\n`;
  const { space } = await awsWorkspace({ records: [...records, ...NEIGHBOUR] }, config);
  expect((await space.run(`-month 2024-08 -output csv,json ${args}`, { now })).code).toBe(0);
  const findings = space
    .json('output-2024-08.json')
    .findings.filter(({ account }) => account === ID);
  return {
    ...space.csv('output-2024-08.csv')[0],
    findings,
    report: space.read('report-2024-08.txt'),
  };
}
const series = (amounts, options?) => judge(upToAugust(ID, amounts), options);

describe('against its own history', () => {
  test('a rise is flagged, and the note names the service with amounts', async () => {
    const row = await judge([
      ...upToAugust(ID, Array(7).fill(800)),
      ...upToAugust(ID, [...Array(6).fill(200), 900], { service: S3 }),
    ]);
    expect(row).toMatchObject({
      TOTAL: '1700.00',
      Previous: '1000.00',
      'Change %': '70.0',
      Expected: '1000.00',
      Deviation: '700.00',
      'Deviation %': '70.0',
      Flag: 'high',
      Note: `Spend is 700.00 USD (70.0%) above the expected 1,000.00 USD, mainly from ${S3} (up 700.00 USD).`,
      findings: [{ code: 'spend-high', severity: 'warning', amount: '700' }],
    });
  });

  test.each([
    ['a rise of a third on a calm account', [...STEADY, 1350], 'high'],
    ['a drop', [...STEADY, 500], 'low'],
    ['an ordinary month', [...STEADY, 1040], ''],
    ['steady growth', [1000, 1150, 1320, 1520, 1750, 2010, 2310], ''],
    ['the month after a spike', [1000, 1010, 990, 1005, 995, 4000, 1000], ''],
    ['a rise after an old spike', [1000, 5000, 990, 1005, 995, 1000, 1800], 'high'],
    ['a small amount', [10, 10, 10, 10, 10, 10, 95], ''],
    ['a small share', [...Array(6).fill(90_000), 99_000], ''],
    ['field report: an account known to swing', [100, 400, 90, 380, 410], ''],
    ['field report: a tiny baseline', ['0.50', '0.50', '0.50', '240.00'], 'high'],
    ['a new account', [700], 'new'],
    ['a vanished account', [...STEADY, null], 'missing'],
  ])('%s: %j is flagged "%s"', async (_, amounts, flag) => {
    expect((await series(amounts)).Flag).toBe(flag);
  });

  test('a daily rate follows the length of the month', async () => {
    const row = await series([29, 31, 30, 31, 30, 31, 31].map((days) => days * 1000));
    expect(row).toMatchObject({ Expected: '31000.00', Deviation: '0.00' });
  });

  test('field report: one earlier month is too little to judge by', async () => {
    expect(await series(['2.00', '15.00'])).toMatchObject({
      Previous: '2.00',
      Expected: '',
      Deviation: '',
      Flag: '',
      Note: 'Too little history to judge: only 1 earlier month.',
    });
  });

  test('the floors are settings', async () => {
    const amounts = [10, 10, 10, 10, 10, 10, 95];
    expect((await series(amounts, { report: 'anomalies: { min_amount: 50 }' })).Flag).toBe('high');
    expect(
      (await series([...STEADY, 1500], { report: 'anomalies: { min_percent: 60 }' })).Flag,
    ).toBe('');
  });

  test('field report: mute silences an account', async () => {
    expect(await series([...STEADY, 9000], { entry: 'mute: true' })).toMatchObject({
      Flag: '',
      findings: [],
    });
  });

  test('a running month is no drop, but can be a rise', async () => {
    const now = '2024-08-10T00:00:00Z';
    expect(await series([...STEADY, 300], { now })).toMatchObject({
      Flag: '',
      Note: 'The month is still running.',
      Status: 'provisional',
    });
    expect((await series([...STEADY, 3000], { now })).Flag).toBe('high');
  });

  test('--history 0 compares nothing', async () => {
    expect(await series([...STEADY, 9000], { args: '--history 0' })).toMatchObject({
      Previous: '',
      Expected: '',
      Flag: '',
      Note: '',
    });
  });
});

describe('credits', () => {
  const withCredits = (credits, spent = Array(7).fill(1000)) =>
    judge([...upToAugust(ID, spent), ...upToAugust(ID, credits, { type: 'Credit' })]);

  test.each([
    ['credit-started', [-600], '400.00'],
    ['credit-ended', [-600, -600, null], '1000.00'],
  ])('%s is a finding of its own, and no anomaly', async (code, credits, TOTAL) => {
    expect(await withCredits(credits)).toMatchObject({
      TOTAL,
      Deviation: '0.00',
      Flag: '',
      findings: [{ code }],
    });
  });

  test('do not hide a rise in spend', async () => {
    const row = await withCredits([...Array(6).fill(-1000), -3000], [...Array(6).fill(1000), 3000]);
    expect(row).toMatchObject({ TOTAL: '0.00', Deviation: '2000.00', Flag: 'high' });
    expect(row.Note).toContain(
      'Spend before credits and tax is 3,000.00 USD, which is 2,000.00 USD more than usual',
    );
  });
});

describe('against a standard value', () => {
  const entry = 'standardvalue: 1000, deviationpercent: 10';

  test.each([
    ['1100.00', ''],
    ['1100.01', 'high'],
    ['899.99', 'low'],
  ])('%s is flagged "%s", with no history', async (amount, Flag) => {
    const row = await judge([spend('2024-08', ID, amount)], { entry, args: '--history 0' });
    expect(row).toMatchObject({ Expected: '1000.00', Flag });
    expect(row.report.includes(`\n${ID}: `)).toBe(Flag !== '');
  });

  test('0 leaves it to history', async () => {
    expect(await series(Array(7).fill(500), { entry: 'standardvalue: 0' })).toMatchObject({
      Expected: '500.00',
    });
  });
});
