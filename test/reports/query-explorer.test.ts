import { expect, onTestFinished, test } from 'vitest';
import { awsError, costExplorer } from '../support/servers/cost-explorer.js';
import { workspace } from '../support/workspace.js';
import { detailedBill } from './bill.js';
import { asker, codesOf, totalsOf } from './queries.js';

const [EC2, S3] = ['Amazon Elastic Compute Cloud - Compute', 'Amazon Simple Storage Service'];
const [PAY, DATA] = ['012345678901', '222222222222'];
const RECORDS = [
  { amount: '1', region: 'eu', instanceType: 'm6i', tags: { env: 'prod' }, day: 2 },
  { amount: '2', region: 'us', usageType: 'Box', tags: { Env: 'Prod' }, day: 31 },
  { amount: '4', region: 'eu', service: S3, tags: { env: 'dev', Env: 'Prod' } },
  { amount: '8', account: DATA, costCategories: { Program: 'Research' } },
  { amount: '16', account: DATA, region: 'eu', type: 'DiscountedUsage' },
  { amount: '-32', type: 'Credit', region: 'eu' },
  { amount: '-64', type: 'Enterprise Discount Program Discount' },
  { amount: '128', type: 'Tax', service: 'Tax' },
  { amount: '1000', account: '999999999999', region: 'eu', tags: { env: 'prod' } },
].map((record) => ({ month: '2024-08', account: PAY, service: EC2, ...record }));
const TEAMS = `cloud_providers:
  Amazon: { Payments: [{ accountid: "${PAY}" }], Data: [{ accountid: "${DATA}" }] }
`;
const ALIASES = `  tags:
    aliases: { keys: { env: [Env] }, values: { env: { production: [prod, Prod] } } }
`;

async function start(data = {}, sections = '') {
  const server = await costExplorer({ records: RECORDS, today: '2024-09-25', ...data });
  onTestFinished(server.close);
  const config = `configuration:\n  aws:\n${ALIASES}${sections}${TEAMS}`;
  return { server, space: asker(workspace({ 'accounts.yaml': config }, server.env)) };
}

test.each([
  ['--group-by service', { [EC2]: '27', [S3]: '4' }],
  ['--group-by region', { eu: '21', us: '2', '(none)': '8' }],
  ['--group-by region --include credits', { eu: '-11', us: '2', '(none)': '8' }],
  ['--group-by usage-type --include discounts,tax', { Box: '2', '(none)': '93' }],
  ['--group-by INSTANCE_TYPE', { m6i: '1', '(none)': '30' }],
  ['--group-by record-type', { Usage: '15', DiscountedUsage: '16' }],
  ['--group-by cost-category:Program', { Research: '8', '(none)': '23' }],
  ['--group-by tag:env', { production: '3', dev: '4', '(untagged)': '24' }],
  ['--group-by team,region', { Payments: '7', Data: '24' }],
  [
    '--group-by category,region --include all',
    { Compute: '27', Storage: '4', Credits: '-96', Tax: '128' },
  ],
  ['--group-by provider --filter region=EU', { Amazon: '21' }],
  ['--group-by team --filter region=', { Data: '8' }],
  ['--group-by region --filter tag:env=production', { eu: '1', us: '2' }],
  ['--group-by region --filter tag:env!=production', { eu: '20', '(none)': '8' }],
  ['--group-by team --filter cost-category:Program=research', { Data: '8' }],
  [
    '--group-by region,usage-type --filter team=Payments --filter category=Compute',
    { eu: '1', us: '2' },
  ],
])('%s, over pages of two groups', async (args, totals) => {
  const { space } = await start({ pageSize: 2 });
  expect(totalsOf(await space.ask(`-month 2024-08 --all ${args}`))).toEqual(totals);
});

test('after an export, stored months cost nothing and a finer question two counted requests', async () => {
  const { server, space } = await start();
  await space.run('-month 2024-08');
  const before = server.requests.length;
  expect(totalsOf(await space.ask('--group-by team'))).toEqual({ Data: '24', Payments: '7' });
  expect(server.requests).toHaveLength(before);

  const { stderr } = await space.run('query --group-by region');
  expect(server.requests).toHaveLength(before + 2);
  expect(stderr).toContain('Made 2 paid requests to AWS Cost Explorer (0.02 USD)');
});

test('a stored month that Cost Explorer has since changed does not tie', async () => {
  const { server, space } = await start();
  await space.run('-month 2024-08');
  server.data.records = [...RECORDS, { ...RECORDS[0], amount: '12' }];
  const { code, stdout } = await space.run('query -month 2024-08 --group-by region');
  expect(code).toBe(3);
  expect(stdout).toContain('come to 43.00 USD in 2024-08, but the sheet has 31.00 USD');
});

test('--last days end yesterday, across the turn of a month', async () => {
  const september = (day) => ({ ...RECORDS[0], month: '2024-09', day, amount: '5' });
  const { space } = await start({ records: [...RECORDS, september(2), september(3)] });
  const answer = await space.ask('--granularity daily --last 3', { now: '2024-09-03T09:00:00Z' });
  expect(answer.periods).toEqual(['2024-08-31', '2024-09-01', '2024-09-02']);
  expect(answer.currencies[0].costs).toEqual(['2', '0', '5']);
});

test('nothing is paid for a question that it cannot answer', async () => {
  const { server, space } = await start();
  const { code, stderr } = await space.run('query --group-by resource');
  expect(code).toBe(2);
  expect(stderr).toContain('aws cannot answer by resource: that takes billing files');
  expect(server.requests).toEqual([]);
});

test('files answer for an account where Cost Explorer cannot, and it counts once', async () => {
  const { server, space } = await start({}, '  files: [{ path: bill.csv }]\n');
  space.write('bill.csv', detailedBill([{ amount: '7', resource: 'web' }]));
  const totals = totalsOf(await space.ask('-month 2024-08 --group-by resource'));
  expect(totals).toEqual({ web: '7', '(unknown)': '24' });

  const before = server.requests.length;
  await space.ask('-month 2024-08 --filter provider=Azure');
  expect(server.requests).toHaveLength(before);
});

test('a refusal fails the query and names the source', async () => {
  const { server, space } = await start();
  server.intercept = ({ body }) =>
    body.includes('REGION') && awsError('AccessDeniedException', 'no');
  const { code, stdout, stderr } = await space.run('query --group-by region');
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toContain('aws: access denied (no). Grant ce:GetCostAndUsage.');
});

test('a stored month that Cost Explorer no longer sees is not zero under a filter', async () => {
  const july = { ...RECORDS[0], month: '2024-07', amount: '50' };
  const { server, space } = await start({ records: [july, ...RECORDS] });
  await space.run('-month 2024-07..2024-08');
  expect(totalsOf(await space.ask('--last 2 --filter region=us'))).toEqual({ [EC2]: '2' });

  server.data.records = RECORDS;
  const { code, stdout } = await space.run('query --last 2 --filter region=eu');
  expect(code).toBe(3);
  expect(stdout.replace(/\s+/g, ' ')).toContain('in 2024-07, but the sheet has 50.00 USD');
});

test.each([
  ['--group-by tag:evn', 'None of this spend in aws has a value for tag:evn.'],
  ['--filter tag:evn!=production', 'None of this spend in aws has a value for tag:evn.'],
  ['--group-by cost-category:program', 'has a value for cost-category:program.'],
  ['--filter tag:env!=PROD', 'In aws, no tag:env matches PROD. It has (untagged), dev and prod'],
  ['--filter region=eu --filter region=ue', 'In aws, no region matches ue. It has (none), eu and'],
  ['--group-by tag:env --filter tag:env=prod --filter region=E* --filter region!=', undefined],
])('a name that matches nothing is pointed out: %s', async (args, hint) => {
  const { space } = await start();
  const { findings } = await space.ask(`-month 2024-08 ${args}`);
  expect(findings.filter(({ code }) => code === 'nothing-matches')).toMatchObject(
    hint ? [{ message: expect.stringContaining(hint) }] : [],
  );
});

test.each([
  ['record-type=Credit', '-32'],
  ['record-type=*Discount', '-64'],
  ['record-type=tax', '128'],
  ['service=Tax', '128'],
])('a filter for %s asks for those charges', async (filter, total) => {
  const { space } = await start();
  const { currencies } = await space.ask(`-month 2024-08 --filter ${filter}`);
  expect(currencies).toMatchObject([{ total }]);
});

test.each([
  ['may-count-twice', { account: '', amount: '31' }, 'resource'],
  ['sources-disagree', { amount: '700', resource: 'web' }, 'resource'],
])("the sheet's %s warning is the query's too", async (code, line, key) => {
  const sections = '  files: [{ path: bill.csv }]\n  report: { unlisted: include }\n';
  const { space } = await start({}, sections);
  space.write('bill.csv', detailedBill([line]));
  expect(codesOf(await space.ask(`-month 2024-08 --group-by ${key}`))).toContain(code);
});

test.each([
  ['tag:Name=', '1'],
  ['tag:Name!=', '1100'],
])('--filter %s does not send every value of the tag', async (filter, total) => {
  const records = Array.from({ length: 1101 }, (_, n) => ({
    ...RECORDS[0],
    tags: n > 0 ? { Name: `web-${n}` } : {},
  }));
  const { server, space } = await start({ records });
  expect(totalsOf(await space.ask(`-month 2024-08 --filter ${filter}`))).toEqual({ [EC2]: total });
  expect(JSON.stringify(server.queries())).not.toContain('web-');
});
