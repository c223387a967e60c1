import { describe, expect, onTestFinished, test } from 'vitest';
import { awsError, costExplorer } from '../support/servers/cost-explorer.js';
import { workspace } from '../support/workspace.js';
import { chartsOf, detailedBill, FROM_FILES, monthly, wordsOf } from './bill.js';

const PAGE = 'output-2024-08.html';
const ARGS = '-month 2024-08 -output html';
const TOTAL = '<div class="card" id="total"';
const CHANGE = '<div class="card" id="change"';
const TIE_OUT = '<div class="card" id="tie-out"';

async function pageOf(lines, config = '') {
  const space = workspace({
    'bill.csv': detailedBill(lines),
    'accounts.yaml': FROM_FILES + config,
  });
  const { code, stderr } = await space.run(ARGS);
  expect(code, stderr).toBe(0);
  return Object.assign(space, { html: space.read(PAGE) });
}

describe('the top of the page', () => {
  test('has the total, change, tie-out and findings before anything else', async () => {
    const { html } = await pageOf(monthly(['1000', '1000', '1000', '1000', '2500']));
    expect(wordsOf(html)).toMatch(
      /^Total 2,500.00 USD 1 account on Amazon. Change on July \+1,500.00 USD \+150.0% from 1,000.00 USD. Tie-out No total to check .* Findings 1 warning. Warning .*AWS Lambda.* Where it went/,
    );
    expect([...html.matchAll(/<section id="(\w+)"/g)].map(([, id]) => id)).toEqual([
      'findings',
      'spend',
      'movers',
      'accounts',
      'tags',
      'books',
    ]);
  });

  test('a cloud with no figure for last month is no rise, and its months are marked', async () => {
    const { html } = await pageOf([
      ...monthly(['100', '110']),
      { provider: 'Google Cloud', account: 'new-export', amount: '9000' },
    ]);
    expect(wordsOf(html, CHANGE)).toBe(
      'Change on July +10.00 USD +10.0% from 100.00 USD, for the 1 of 2 accounts known in both months.',
    );
    expect(wordsOf(html)).toContain('* Some spend is absent or unknown in July 2024 (GCP).');
  });

  test('the change of a month that has not ended says so', async () => {
    const space = workspace({ 'bill.csv': detailedBill(monthly(['100', '10'])) });
    await space.run(`${ARGS} --from bill.csv`, { now: '2024-08-04T00:00:00Z' });
    expect(wordsOf(space.read(PAGE), CHANGE)).toContain('August had not ended');
  });

  test('says whether the month ties out, and that a failed source is unknown', async () => {
    const records = [
      { month: '2024-08', account: '012345678901', service: 'EC2', amount: '45.50' },
    ];
    const server = await costExplorer({ records });
    onTestFinished(server.close);
    const space = workspace({ 'accounts.yaml': 'configuration:\n  aws:\n' }, server.env);
    const tieOut = async (more = '') => {
      await space.run(`${ARGS} --history 0 ${more}`);
      return wordsOf(space.read(PAGE), TIE_OUT);
    };
    expect(await tieOut()).toBe('Tie-out Ties out aws ties to its own total of 45.50 USD.');
    server.data.ungroupedOnly = [{ ...records[0], amount: '23.75' }];
    expect(await tieOut()).toMatch(/^Tie-out Does not tie out .* 23.75 USD unattributed/);

    server.intercept = () => awsError('AccessDeniedException', 'no');
    const manual = '  manual: { provider: X, account: a, amount: "5", currency: USD }\n';
    space.write('accounts.yaml', `configuration:\n  aws:\n${manual}`);
    expect(await tieOut('--allow-partial')).toContain('A source failed');
    expect(wordsOf(space.read(PAGE), TOTAL)).toContain('Not counting 1 row whose cost is unknown.');
  });
});

describe('charts', () => {
  test('show the series that make up 90% of cost, and fold the rest into Other', async () => {
    const costs = { Compute: '700', Storage: '200', Databases: '60', Networking: '40' };
    const { html } = await pageOf(
      Object.entries(costs).flatMap(([category, amount]) =>
        monthly([amount, amount], { category, service: `${category} service` }),
      ),
    );
    expect(wordsOf(html, '<table class="legend"')).toBe(
      'Category August Share 1 Compute 700.00 70.0% 2 Storage 200.00 20.0% 3 Other 100.00 10.0% Total 1,000.00',
    );
    expect(wordsOf(html)).toContain('Other includes: Databases, Networking.');
    expect(chartsOf(html)).toContain(
      'Compute service: 700.00 USD; Storage service: 200.00 USD; Other (2): 100.00 USD',
    );
  });

  test('a small credit is not folded into costs', async () => {
    const { html } = await pageOf([
      ...monthly(['900', '1000']),
      { amount: '-5', charge: 'Credit' },
    ]);
    expect(wordsOf(html, '<table class="legend"')).toContain('2 Credits -5.00 -0.5% Total 995.00');
  });

  test('field report: unlike currencies are added in no total or chart', async () => {
    const { html } = await pageOf([
      ...monthly(['90', '100']),
      ...monthly(['70', '100'], { account: '222222222222', currency: 'EUR' }),
    ]);
    expect(wordsOf(html, TOTAL)).toContain('100.00 EUR 100.00 USD');
    expect(chartsOf(html).filter((label) => label.startsWith('Amazon'))).toEqual([
      'Amazon: 100.00 EUR',
      'Amazon: 100.00 USD',
    ]);
    expect(html).not.toMatch(/\b(200|160)\.00\b|>(200|160)</);
  });
});

test('shows shared cost, restatements and the rates used', async () => {
  const config = `  report:
    currency: USD
    rates: { EUR: { 2024-08: "1.10" } }
    shared: [{ account: "333333333333", split: { A: 60, B: 40 } }]
cloud_providers:
  Amazon:
    A: [{ accountid: "012345678901" }, { accountid: "333333333333" }]
    B: [{ accountid: "222222222222" }]
`;
  const others = [
    { account: '222222222222', amount: '100', currency: 'EUR' },
    { account: '333333333333', amount: '50' },
  ];
  const space = await pageOf([{ amount: '100' }, ...others], config);
  expect(space.html).not.toContain('Restatements');
  space.write('bill.csv', detailedBill([{ amount: '112' }, ...others]));
  await space.run(ARGS);

  const words = wordsOf(space.read(PAGE));
  expect(words).toContain('Team Direct Shared Total A 112.00 30.00 142.00 B 110.00 20.00 130.00');
  expect(words).toContain('2024-08 Amazon 012345678901 100.00 112.00 12.00 USD');
  expect(words).toContain('Rates used Month From To Rate 2024-08 EUR USD 1.1');
});

test('top movers name the service behind each rise and fall', async () => {
  const { html } = await pageOf([
    ...monthly(['10', '15'], { name: 'up' }),
    ...monthly(['10', '40'], { name: 'up', service: 'Amazon S3' }),
    ...monthly(['80', null], { account: '222222222222', name: 'closed' }),
  ]);
  expect(wordsOf(html, '<section id="movers"')).toBe(
    'Top movers Against July. Largest rises USD up Unassigned +35.00 Amazon S3 +30.00 +175.0% ' +
      'Largest falls USD closed Unassigned -80.00 AWS Lambda -80.00 -100.0%',
  );
});

test('each tag worth showing takes the form that fits its values', async () => {
  const lines = Array.from({ length: 100 }, (_, n) => ({
    amount: '9',
    tags: {
      env: n < 50 ? 'prod' : n < 95 ? 'Prod' : 'dev',
      app: `app${n % 3}`,
      owner: `owner${String(n % 20).padStart(2, '0')}`,
      id: `unique${n}`,
      ...(n === 0 && { rare: 'x' }),
    },
  }));
  const { html } = await pageOf(
    [...lines, { amount: '100' }, { amount: '80', charge: 'Tax' }],
    `  tags: { aliases: { values: { env: { production: [prod, Prod] } } } }
  manual: { provider: X, account: a, amount: "5", currency: USD }
`,
  );
  const forms = [...html.matchAll(/class="card tag (\w+)"><header><h3>(\w+)/g)];
  expect(Object.fromEntries(forms.map(([, form, key]) => [key, form]))).toEqual({
    env: 'headlines',
    app: 'bars',
    owner: 'ranked',
  });
  const words = wordsOf(html, '<section id="tags"');
  expect(words).toContain(
    'Of 1,000.00 USD in billing files before credits and tax, 100.00 USD (10.0%) has no tag at all.',
  );
  expect(words).toContain('The tags of a further 5.00 USD are not known.');
  expect(words).toContain(
    'env 2 values, 10.0% untagged production 855.00 USD 85.5% of spend dev 45.00',
  );
  expect(words).toContain('10 owner09 45.00 4.5% Other (10) 450.00 45.0% Untagged 100.00 10.0%');
  expect(chartsOf(html)).toContain(
    'app0: 306.00 USD; app1: 297.00 USD; app2: 297.00 USD; Untagged: 100.00 USD',
  );
});

test('the page is the same bytes on a rerun, and --offline rebuilds it without tags', async () => {
  const space = await pageOf(monthly(['5', '6'], { tags: { env: 'prod' } }));
  await space.run(ARGS);
  expect(space.read(PAGE)).toBe(space.html);
  expect((await space.run(`${ARGS} --offline`)).code).toBe(0);
  expect(wordsOf(space.read(PAGE), TOTAL)).toBe(wordsOf(space.html, TOTAL));
  expect(space.read(PAGE)).not.toContain('id="tags"');
});
