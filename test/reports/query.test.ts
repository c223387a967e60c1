import { compile } from 'vega-lite';
import { describe, expect, test } from 'vitest';
import { focusCsv } from '../support/focus-bill.js';
import { workspace } from '../support/workspace.js';
import { detailedBill, FROM_FILES, monthly } from './bill.js';
import { asker, codesOf, totalsOf } from './queries.js';

const billed = (lines, config = '') =>
  asker(workspace({ 'bill.csv': detailedBill(lines), 'accounts.yaml': FROM_FILES + config }));
const MANUAL = '  manual: { provider: MacStadium, account: farm, amount: "40", currency: USD }\n';

describe('figures', () => {
  test('each group has its total, average, trend, extremes and change', async () => {
    const space = billed([
      ...monthly(['100', '140', '120', '200'], { service: 'Growing' }),
      ...monthly(['1000', '1000', '1001', '1002'], { service: 'Steady' }),
      ...monthly(['300', null, null, null], { service: 'Ended' }),
    ]);
    const answer = await space.ask('');
    const [steady, growing, ended] = answer.currencies[0].groups;
    expect(answer.periods).toEqual(['2024-05', '2024-06', '2024-07', '2024-08']);
    // Slope: (-1.5 × 100 - 0.5 × 140 + 0.5 × 120 + 1.5 × 200) / 5 = 28, which is 20% of 140.
    expect(growing).toMatchObject({
      total: '560',
      average: '140.000000',
      trend: 'rising',
      trendPercent: '20.00',
      highest: { period: '2024-08', cost: '200' },
      lowest: { period: '2024-05', cost: '100' },
      change: { period: '2024-08', before: '2024-07', amount: '80', percent: '66.7' },
    });
    expect(steady).toMatchObject({ trend: 'stable', trendPercent: '0.07' });
    expect(ended).toMatchObject({ costs: ['300', '0', '0', '0'], trend: 'falling' });

    expect((await space.run('query')).stdout).toBe(`UnblendedCost by service, 2024-05 to 2024-08

service  Total USD   Share   Average  Trend/month  Change       %
───────  ─────────  ──────  ────────  ───────────  ──────  ──────  ────
Steady    4,003.00   82.3%  1,000.75       stable   +1.00   +0.1%  ▁▁▅█
    highest 2024-08 (1,002.00), lowest 2024-05 (1,000.00)
Growing     560.00   11.5%    140.00       +20.0%  +80.00  +66.7%  ▁▄▂█
    highest 2024-08 (200.00), lowest 2024-05 (100.00)
Ended       300.00    6.2%     75.00      -120.0%    0.00          █▁▁▁
    highest 2024-05 (300.00), lowest 2024-06 (0.00)
───────  ─────────  ──────  ────────  ───────────  ──────  ──────  ────
Total     4,863.00  100.0%  1,215.75        -5.0%  +81.00   +7.2%  █▁▁▃
    highest 2024-05 (1,400.00), lowest 2024-07 (1,121.00)
    Change is 2024-08 on 2024-07.

· Leaves out credits, tax and negotiated discounts. To count them, add --include credits,tax,discounts.
`);
  });

  test('shows the groups that make up 95%, each with its ten largest subgroups', async () => {
    const space = billed([
      ...Array.from({ length: 13 }, (_, n) => ({
        service: 'A',
        resource: `r${n + 1}`,
        amount: n + 1,
      })),
      ...Object.entries({ B: '4', C: '3', D: '2' }).map(([service, amount]) => ({
        service,
        amount,
      })),
    ]);
    const answer = await space.ask('--group-by service,resource');
    const [{ groups, rest }] = answer.currencies;
    expect(totalsOf(answer)).toEqual({ A: '91', B: '4' });
    expect(rest).toMatchObject({ count: 2, total: '5' });
    expect(groups[0].subgroups.map(({ name }) => name).join(' ')).toBe(
      'r13 r12 r11 r10 r9 r8 r7 r6 r5 r4',
    );
    expect(groups[0].rest).toMatchObject({ count: 3, total: '6' });
    expect(Object.keys(totalsOf(await space.ask('--all')))).toHaveLength(4);
  });

  test('one month is compared with the month before, which is in no total', async () => {
    const space = billed([...monthly(['80', '100']), ...monthly(['5', null], { service: 'Gone' })]);
    const answer = await space.ask('-month 2024-08');
    expect(totalsOf(answer)).toEqual({ 'AWS Lambda': '100' });
    expect(answer.currencies[0]).toMatchObject({
      total: '100',
      trend: null,
      change: { amount: '15' },
    });
  });

  test('a month that the files lack, or that has not ended, is no drop', async () => {
    const space = billed([
      ...monthly(['100', null, '100', '100']),
      { month: '2024-09', amount: '7' },
    ]);
    const answer = await space.ask('-month 2024-04..2024-09');
    expect(answer.currencies[0]).toMatchObject({
      costs: ['100', null, '100', '100', '7'],
      total: '307',
      average: '100.000000',
      trend: 'stable',
    });
    expect(codesOf(answer)).toEqual(
      expect.arrayContaining(['periods-absent', 'periods-lacking', 'period-running']),
    );
  });

  test('unlike currencies have totals and charts of their own, unless there is a rate', async () => {
    const lines = [{ amount: '100' }, { amount: '100', currency: 'EUR', account: '222222222222' }];
    const space = billed(lines);
    const { currencies } = await space.ask('--chart spec.json');
    expect(currencies.map(({ currency, total }) => `${total} ${currency}`)).toEqual([
      '100 EUR',
      '100 USD',
    ]);
    expect(space.json('spec.json').vconcat).toHaveLength(2);
    const rate = '  report: { currency: USD, rates: { EUR: { 2024-08: "1.10" } } }\n';
    expect(totalsOf(await billed(lines, rate).ask('--group-by region'))).toEqual({
      '(none)': '210',
    });
  });

  test('credits and tax are left out until asked for, and -costtype is followed', async () => {
    const space = billed([
      { amount: '100', effective: '70' },
      { amount: '-30', charge: 'Credit' },
      { amount: '20', charge: 'Tax' },
    ]);
    const total = async (args) => (await space.ask(args)).currencies[0].total;
    expect((await space.run('query')).stdout).toContain(
      'Leaves out credits (-30.00 USD), tax (20.00 USD) and negotiated discounts.',
    );
    expect(await total('')).toBe('100');
    expect(await total('--include tax')).toBe('120');
    expect(await total('--include credits,tax')).toBe('90');
    expect(await total('--filter category=Credits')).toBe('-30');
    expect(await total('-costtype AmortizedCost')).toBe('70');
    expect((await space.run('query --include all')).stdout).not.toContain('Leaves out');
  });
});

describe('keys and filters', () => {
  const LINES = [
    { amount: '1', name: 'pay', region: 'eu', resource: 'a', tags: { env: 'prod' } },
    {
      amount: '2',
      name: 'pay',
      region: 'us',
      service: 'Amazon S3',
      category: 'Storage',
      tags: { Env: 'Prod' },
    },
    { amount: '4', account: 'lake', provider: 'Google Cloud', region: 'eu', tags: { env: 'dev' } },
    { amount: '8', account: 'lake', provider: 'Google Cloud' },
    { amount: '1000', account: '999999999999' },
  ];
  const CONFIG = `  tags:
    aliases:
      keys: { env: [Env] }
      values: { env: { production: [prod, Prod] } }
cloud_providers:
  Amazon: { Payments: [{ accountid: "012345678901" }] }
  GCP: { Data: [{ accountid: lake }] }
`;

  test.each([
    ['account', { 'Amazon 012345678901 (pay)': '3', 'GCP lake': '12' }],
    ['team', { Payments: '3', Data: '12' }],
    ['provider', { Amazon: '3', GCP: '12' }],
    ['category', { Compute: '13', Storage: '2' }],
    ['region', { eu: '5', us: '2', '(none)': '8' }],
    ['resource', { a: '1', '(none)': '14' }],
    ['tag:Env', { production: '3', dev: '4', '(untagged)': '8' }],
  ])('--group-by %s counts the accounts of the sheet', async (key, totals) => {
    const answer = await billed(LINES, CONFIG).ask(`--all --group-by ${key}`);
    expect(totalsOf(answer)).toEqual(totals);
    expect(codesOf(answer)).toContain('accounts-left-out');
  });

  test('filters on one key are alternatives, and on different keys must all hold', async () => {
    const space = billed(LINES, CONFIG);
    const expected = {
      'team=payments': '3',
      'provider=aws': '3',
      'account=0123-4567-8901': '3',
      'account=pay': '3',
      'account!=pay': '12',
      'service=*s3': '2',
      'region=eu region=us': '7',
      'region=eu team=Data': '4',
      'tag:env=prod': '3',
      'tag:env=': '8',
      'tag:env!=': '7',
    };
    for (const [filters, total] of Object.entries(expected)) {
      const { currencies } = await space.ask(filters.replace(/\S+/g, '--filter $&'));
      expect(currencies[0].total, filters).toBe(total);
    }
  });

  test('a value or tag that nothing has is pointed out', async () => {
    const space = billed(LINES, CONFIG);
    const { stdout } = await space.run('query --filter team=Dta');
    expect(stdout).toContain('No spend matches.');
    expect(stdout).toContain('No team matches Dta. The largest are Data and Payments.');
    expect((await space.run('query --group-by tag:ENV')).stdout).toContain(
      'No line in the files has the tag ENV. They have env.',
    );
  });

  test('says that a shared account is not split, and that a month may still change', async () => {
    const space = billed(LINES, `  report: { shared: [{ account: lake }] }\n${CONFIG}`);
    const early = await space.ask('--group-by team', { now: '2024-09-01T06:00:00Z' });
    expect(totalsOf(early)).toEqual({ Payments: '3', Data: '12' });
    expect(codesOf(early)).toEqual(expect.arrayContaining(['shared-not-split', 'provisional']));
    expect(codesOf(await space.ask(''))).toEqual(['accounts-left-out', 'charges-left-out']);
  });

  test('a renamed account is one group', async () => {
    const space = billed([...monthly(['1', null], { name: 'old' }), { amount: '2', name: 'new' }]);
    expect(totalsOf(await space.ask('--group-by account'))).toEqual({
      'Amazon 012345678901 (new)': '3',
    });
  });

  test.each([
    ['--group-by colour', '--group-by does not know "colour". Choose from account, team,'],
    ['--group-by team,service,region', 'takes one or two different keys'],
    ['--filter team', 'write it as key=value'],
    ['--last 3 -month 2024-08', 'cannot be used with'],
    ['--last 500', 'over the limit of 120 months'],
    ['--chart chart.png', 'end the name in .svg'],
  ])('%s is refused', async (args, message) => {
    const { code, stdout, stderr } = await billed(LINES).run(`query ${args}`);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toContain(message);
  });
});

describe('days', () => {
  const DAYS = [
    { month: '2024-07', day: '2024-07-31', amount: '1' },
    { day: '2024-07-30', amount: '2' },
    { day: '2024-08-02', amount: '4' },
    { day: '2024-08-31', amount: '8' },
  ];

  test("a month's days add up to it, late-billed use included", async () => {
    const answer = await billed(DAYS).ask('--granularity daily -month 2024-08');
    expect(answer.currencies[0].costs).toEqual(['2', '4', ...Array(28).fill('0'), '8']);
    expect(codesOf(answer)).toContain('days-moved');
  });

  test('--last counts days back from the end of the files', async () => {
    const answer = await billed(DAYS).ask('--granularity daily --last 32');
    expect([answer.periods[0], answer.periods.length, answer.currencies[0].total]).toEqual([
      '2024-07-31',
      32,
      '15',
    ]);
  });

  test('the days after an unfinished export are unknown, not zero', async () => {
    const days = ['01', '02', '03'].map((day) => ({
      month: '2024-09',
      day: `2024-09-${day}`,
      amount: day === '03' ? '1' : '10',
    }));
    const answer = await billed(days).ask('--granularity daily -month 2024-09');
    expect(answer.currencies[0]).toMatchObject({ costs: ['10', '10', '1'], trend: 'stable' });
  });

  test('lines for whole months are pointed out', async () => {
    expect(
      codesOf(await billed([{ amount: '5' }]).ask('--granularity daily -month 2024-08')),
    ).toContain('days-undivided');
  });
});

describe('a source that cannot answer', () => {
  test('is a group of its own, or is left out with exit code 3 under a filter', async () => {
    const space = billed([{ amount: '10', region: 'eu' }], MANUAL);
    const grouped = await space.ask('-month 2024-08 --group-by region');
    expect(totalsOf(grouped)).toEqual({ '(unknown)': '40', eu: '10' });
    const { code, stdout } = await space.run('query -month 2024-08 --filter region=eu');
    expect(code).toBe(3);
    expect(stdout).toMatch(/manual cannot answer by region: .* Its 40.00 USD is left out\./);
  });

  test('is an error when there is no other', async () => {
    const space = workspace({ 'bill.csv': focusCsv([{ account: '1', amount: '5' }]) });
    const { code, stderr } = await space.run('query --from bill.csv --group-by resource');
    expect(code).toBe(2);
    expect(stderr).toContain('files cannot answer by resource: it has no such column.');
  });

  test('stored history answers by service, and says what it cannot', async () => {
    const space = billed(monthly(['1', '2']));
    expect((await space.run('query --offline')).stderr).toContain(
      'files has no UnblendedCost stored',
    );
    await space.run('-month 2024-08');
    space.write('bill.csv', 'not a bill');
    expect(totalsOf(await space.ask('--offline'))).toEqual({ 'AWS Lambda': '3' });
    const { code, stderr } = await space.run('query --offline --group-by tag:env');
    expect(code).toBe(2);
    expect(stderr).toContain('stored history has only monthly sums by account and service');
  });

  test('months that no file has are an error, not zero', async () => {
    const { code, stdout, stderr } = await billed([{ amount: '1' }], MANUAL).run(
      'query -month 2023-01',
    );
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain('files has nothing for 2023-01');
  });
});

describe('formats', () => {
  const LINES = [
    ...monthly(['900.125', '1000'], { service: '=Big <b>' }),
    ...['X', 'Y'].map((service) => ({ service, amount: '10' })),
  ];

  test('CSV has every group, unrounded and defused, with the notes on standard error', async () => {
    const space = billed(LINES);
    const { stdout, stderr } = await space.run('query --format csv');
    expect(stdout).toBe(
      "Period,service,Cost,Currency\n2024-07,'=Big <b>,900.125,USD\n2024-08,'=Big <b>,1000,USD\n2024-08,X,10,USD\n2024-08,Y,10,USD\n",
    );
    expect(stderr).toContain('Leaves out credits');
    expect(space.list()).toEqual(['accounts.yaml', 'bill.csv']);
  });

  test('a long name stays whole, on a line above its figures', async () => {
    const resource = `/subscriptions/${'x'.repeat(150)}/disk`;
    const { stdout } = await billed([{ amount: '5', resource }]).run('query --group-by resource');
    expect(stdout).toContain(`\n${resource}\n               5.00  100.0%\n`);
  });

  test('a chart folds small series, has amounts in its legend, and says what it leaves out', async () => {
    const space = billed(LINES);
    await space.run('query --chart chart.svg');
    const svg = space.read('chart.svg');
    for (const text of [
      '1. =Big &lt;b&gt;: 1,900.13 USD',
      '2. Other: 20.00 USD',
      'Leaves out credits',
    ])
      expect(svg).toContain(text);

    await space.run('query --chart chart.vl.json');
    const warnings = [];
    const logger = {
      level: () => logger,
      warn: (text) => warnings.push(text),
      info() {},
      debug() {},
    };
    compile(space.json('chart.vl.json'), { logger });
    expect(warnings).toEqual([]);
    expect((await space.run('query --filter service=none --chart empty.svg')).code).toBe(0);
  });
});
