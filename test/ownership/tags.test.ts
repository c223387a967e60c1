import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { load } from 'js-yaml';
import { describe, expect, onTestFinished, test } from 'vitest';
import { athena } from '../support/servers/athena.js';
import { workspace } from '../support/workspace.js';
import { PAYMENTS, startOrganization } from './estate.js';

type Tags = Record<string, string>;

const charge = (ResourceId: string, cost: string, tags: Tags = {}, more = {}) => ({
  ProviderName: 'AWS',
  BillingPeriodStart: '2024-08-01T00:00:00Z',
  ChargePeriodStart: '2024-08-01T00:00:00Z',
  ChargePeriodEnd: '2024-09-01T00:00:00Z',
  SubAccountId: PAYMENTS,
  ChargeCategory: 'Usage',
  ServiceName: 'AWS Lambda',
  ResourceId,
  BillingCurrency: 'USD',
  BilledCost: cost,
  EffectiveCost: cost,
  Tags: JSON.stringify(tags),
  ...more,
});
const AZURE = { ProviderName: 'Microsoft', SubAccountId: 'sub', ServiceName: 'Virtual Machines' };
const GCP = { ProviderName: 'Google Cloud', SubAccountId: 'lake', ServiceName: 'BigQuery' };
const GOOD = { 'org:costCentre': 'CC-1234', env: 'production' };

const POLICY = {
  'org:costCentre': { pattern: String.raw`CC\-\d{4}` },
  env: { mandatory: false, values: ['production', 'test'] },
};
const BILL = [
  charge('good', '600', GOOD),
  charge('no-env', '100', { 'org:costCentre': 'CC-0001' }),
  charge('bare', '150.004'),
  charge('bare', '50', GOOD),
  charge('vm', '70', { ...GOOD, env: 'Production' }, AZURE),
  charge('table', '29.996', { org_costcenter: 'CC-1234', env: 'qa' }, GCP),
  charge('free', '0'),
  charge('', '190', {}, { ChargeCategory: 'Tax' }),
  charge('', '-40', {}, { ChargeCategory: 'Credit' }),
  charge('', '25', {}, { ChargeCategory: 'Purchase' }),
  charge('', '-7'),
  charge('', '100', {}, { ServiceName: 'AWS Support (Business)' }),
];

function start(bill: object[] = BILL, tags: object = { policy: POLICY }, more = {}) {
  const config = {
    configuration: { files: [{ path: 'bill.csv' }], tags, ...more },
    cloud_providers: {
      Amazon: { Payments: [{ accountid: PAYMENTS }] },
      GCP: { Data: [{ accountid: 'lake' }] },
    },
  };
  const space = workspace({
    'bill.csv': stringify(bill, { header: true }),
    'accounts.yaml': JSON.stringify(config),
  });
  const run = (args = '', options = {}) => space.run(`tags ${args}`, options);
  return {
    space,
    run,
    audit: async (args = '') => JSON.parse((await run(`--format json ${args}`)).stdout),
    table: async (name: string, args = '') =>
      (await run(`--format csv --table ${name} ${args}`)).stdout.trimEnd().split('\n').slice(1),
  };
}

describe('a bill from three clouds', () => {
  test('is split, to the cent, into what complies, what does not and what cannot', async () => {
    const { table } = start();
    expect(await table('totals')).toEqual(['1268.00,750.00,250.00,0.00,268.00,USD,75.0']);
    expect(await table('untaggable')).toEqual([
      'Tax,190.00,USD',
      'Support,100.00,USD',
      'Commitments and other purchases,25.00,USD',
      'Negative usage,-7.00,USD',
      '"Credits, refunds and discounts",-40.00,USD',
    ]);
  });

  test('is ranked by team, service and key', async () => {
    const { audit, table } = start();
    expect(await table('teams')).toEqual([
      'Payments,900.00,750.00,150.00,USD,83.3',
      'Unassigned,70.00,0.00,70.00,USD,0.0',
      'Data,30.00,0.00,30.00,USD,0.0',
    ]);
    const { services, keys } = await audit();
    expect(services.map((own) => `${own.provider} ${own.service} ${own.nonCompliant}`)).toEqual([
      'Amazon AWS Lambda 150.004',
      'Azure Virtual Machines 70',
      'GCP BigQuery 29.996',
    ]);
    expect(keys).toMatchObject([
      { key: 'org:costCentre', compliant: '820', missing: '180', invalid: '0' },
      { key: 'env', compliant: '900.004', missing: '0', invalid: '99.996' },
    ]);
  });

  test('names the dearest resources, each with the part of its cost that fails', async () => {
    const { space, run, table } = start();
    expect(await run('--format csv --out fix.csv')).toMatchObject({ code: 0, stdout: '' });
    expect(space.csv('fix.csv').map((row) => [row.Resource, row.Cost, row.Problems])).toEqual([
      ['bare', '150.00', 'org:costCentre is missing'],
      ['vm', '70.00', 'env "Production" is not an allowed value (production and test)'],
      [
        'table',
        '30.00',
        'env "qa" is not an allowed value (production and test); org:costCentre is missing',
      ],
    ]);
    expect(await table('resources', '--top 1')).toHaveLength(1);
    expect((await run('--top 1')).stdout).toContain('and 2 more: raise --top');
  });

  test('the aliases that the terminal offers put the near misses right', async () => {
    const odd = ['prod ', 'Prodcution', 'PROD: ', '${Test}'];
    const bill = [...BILL, ...odd.map((env) => charge(env, '1', { ...GOOD, env }))];
    const { stdout } = await start(bill).run();
    expect(stdout).toContain('74.7% of the USD spend that the policy covers complies.');
    const offered = load(/^ +aliases:.*?\n\n/ms.exec(stdout)![0]) as object;
    expect(offered).toMatchObject({ aliases: { keys: { 'org:costCentre': ['org_costcenter'] } } });

    const after = await start(bill, { policy: POLICY, ...offered }).audit();
    expect(after.nearMisses).toEqual([]);
    expect(after.resources.map(({ resource }) => resource)).toEqual(['bare', 'table']);
  });
});

describe('rules', () => {
  test.each([
    [{ type: 'integer' }, ['007', '-3'], ['1.5', '12a']],
    [{ type: 'number' }, ['1.5', '2'], ['1,5', 'NaN']],
    [{ type: 'boolean' }, ['true', 'false'], ['yes', 'True']],
    [{ type: 'date' }, ['2024-02-29'], ['2023-02-29', '1/2/2024']],
    [{ type: 'email' }, ['ops@example.com'], ['ops', 'a b@example.com']],
    [{ pattern: String.raw`a|\p{Lu}+` }, ['a', 'ÉZ'], ['ab', 'xA']],
    [{ values: [true, '010'] }, ['true', '010'], ['10']],
    ['mandatory', ['x'], ['', ' ']],
    ['optional', ['x', ''], []],
  ])('%j', async (rule, good, bad) => {
    const bill = [...good, ...bad].map((value) => charge(`<${value}>`, '1', { k: value }));
    const { resources } = await start(bill, { policy: { k: rule } }).audit();
    expect(resources.map(({ resource }) => resource).sort()).toEqual(
      bad.map((value) => `<${value}>`).sort(),
    );
  });

  test('a key with nothing after it is mandatory', async () => {
    const { totals } = await start([charge('a', '1')], { policy: { owner: null } }).audit();
    expect(totals).toMatchObject([{ nonCompliant: '1' }]);
  });

  test('a key covers only its teams and services', async () => {
    const policy = { a: { teams: ['data'] }, b: { services: ['virtual *'] } };
    const { totals, resources } = await start(BILL, { policy, untaggable: 'AWS Lambda' }).audit();
    expect(totals).toMatchObject([{ nonCompliant: '99.996', untaggable: '1168.004' }]);
    expect(resources.map(({ problems }) => problems)).toMatchObject([
      [{ key: 'b' }],
      [{ key: 'a' }],
    ]);
    expect((await start(BILL, { policy }).audit()).totals[0].notCovered).toBe('900.004');
  });

  test('a scope that matches nothing cannot pass for compliance', async () => {
    const { run } = start(BILL, { policy: { a: { teams: 'Paymnts', services: 'Lamda' } } });
    const { code, stderr } = await run('--strict');
    expect(code).toBe(3);
    expect(stderr).toMatch(/team Paymnts.*covers no spend.*service Lamda/s);
    expect((await run('--min-share 90')).code).toBe(3);
  });

  test('only a slip of the pen is a near miss', async () => {
    const policy = {
      'org:centre': { values: ['Cost001', 'east', 'west', 'development', 'devops'] },
      code: { mandatory: false, pattern: 'CC-\\d+' },
    };
    const values = ['cost-001', 'Cost002', 'wast', 'dev', 'devel', 'north'];
    const bill = [
      ...values.map((value) => charge(value, '1', { 'org:centre': value })),
      ...['centre', 'other:centre', 'country'].map((key) => charge(key, '1', { [key]: 'east' })),
      charge('lower', '1', { code: 'cc-1' }),
    ];
    const { nearMisses } = await start(bill, { policy }).audit();
    expect(nearMisses.map(({ written, meant }) => `${written} ${meant}`)).toEqual([
      'centre org:centre',
      'cc-1 CC-1',
      'cost-001 Cost001',
      'devel development',
    ]);
  });

  test.each([
    ['resource_tags_user_org_cost_centre', '5', []],
    ['resourceTags/user:org:costCentre', '5', []],
    ['resourceTags/user:org_cost_centre', '0', [{ written: 'org_cost_centre' }]],
  ])("AWS's own spelling of a key is no fault of its owner: %s", async (column, good, misses) => {
    const line = {
      'bill/BillingPeriodStartDate': '2024-08-01T00:00:00Z',
      'lineItem/UsageAccountId': PAYMENTS,
      'lineItem/LineItemType': 'Usage',
      'lineItem/ProductCode': 'AWSLambda',
      'lineItem/CurrencyCode': 'USD',
      'lineItem/UnblendedCost': '5',
      [column]: 'CC-1234',
    };
    expect(await start([line]).audit()).toMatchObject({
      totals: [{ compliant: good }],
      nearMisses: misses,
    });
  });
});

describe('figures that could mislead', () => {
  test('unlike currencies are never added', async () => {
    const euros = { ...AZURE, BillingCurrency: 'EUR' };
    const { table } = start([charge('a', '100', GOOD), charge('b', '100', {}, euros)]);
    expect(await table('totals')).toEqual([
      '100.00,0.00,100.00,0.00,0.00,EUR,0.0',
      '100.00,100.00,0.00,0.00,0.00,USD,100.0',
    ]);
  });

  test('a share is never rounded up to 100', async () => {
    const { table, run } = start([charge('a', '100000', GOOD), charge('b', '0.01')]);
    expect(await table('totals')).toEqual(['100000.01,100000.00,0.01,0.00,0.00,USD,99.9']);
    expect((await run('--strict')).code).toBe(3);
  });

  test('a range adds its months, and other months stay out', async () => {
    const july = {
      BillingPeriodStart: '2024-07-01T00:00:00Z',
      ChargePeriodStart: '2024-07-01T00:00:00Z',
      ChargePeriodEnd: '2024-08-01T00:00:00Z',
    };
    const { audit } = start([charge('a', '1'), charge('a', '20', {}, july)]);
    expect((await audit()).resources).toMatchObject([{ amount: '1' }]);
    expect((await audit('-month 2024-07..2024-08')).resources).toMatchObject([{ amount: '21' }]);
  });

  test('a cloud with no tags at all, and a source that is not checked, are named', async () => {
    const bill = [charge('a', '1', GOOD), charge('b', '2', {}, AZURE)];
    const { stderr } = await start(bill, undefined, { aws: {} }).run();
    expect(stderr).toContain('No Azure charge has any tag, so 2.00 USD counts as not complying');
    expect(stderr).toContain('spend that is known only to aws is not in these figures');
  });

  test('a file and a table that disagree on an account are named', async () => {
    const setup = `CREATE TABLE billing.cur AS SELECT TIMESTAMP '2024-08-01' AS bill_billing_period_start_date,
      TIMESTAMP '2024-08-01' AS line_item_usage_start_date, '${PAYMENTS}' AS line_item_usage_account_id,
      'Usage' AS line_item_line_item_type, 'AWSLambda' AS line_item_product_code,
      'USD' AS line_item_currency_code, 9::DOUBLE AS line_item_unblended_cost`;
    const server = await athena({ setup, partitions: [] });
    onTestFinished(server.close);
    const table = { athena: { database: 'billing', table: 'cur' } };
    const { run } = start([charge('a', '1', GOOD)], undefined, table);
    const { stderr } = await run('-month 2024-08', { env: server.env });
    expect(stderr).toMatch(/warning: Amazon 012345678901 is counted from .* but .* says/);
  });

  test('text from a bill stays text', async () => {
    const { run } = start([charge('=1+1', '1', { env: '\u001b[2J\u009b' })]);
    expect(parse((await run('--format csv')).stdout)[1][4]).toBe("'=1+1");
    expect((await run()).stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

test('teams may come from the organisation, which is only read', async () => {
  const server = await startOrganization();
  const bill = [charge('a', '1', {}, { SubAccountId: '222222222222' })];
  const { run } = start(bill, undefined, { aws: { teams: { ou_depth: 2 } } });
  const { stdout } = await run('--format json', { env: server.env });
  expect(JSON.parse(stdout).teams).toMatchObject([{ team: 'SDLC-Dev' }]);
  expect(server.writes()).toEqual([]);
});

describe('exit codes', () => {
  test.each([
    ['', 0],
    ['--strict', 3],
    ['--min-share 75', 0],
    ['--min-share 75.001', 3],
    ['--min-share 101', 2],
    ['-costtype UsageQuantity', 2],
    ['-month 2024-01', 1],
  ])('tags %s', async (args, code) => {
    expect((await start().run(args)).code).toBe(code);
  });

  test('--strict passes a bill that complies', async () => {
    expect(await start([BILL[0], BILL[7]]).run('--strict')).toMatchObject({ code: 0 });
  });

  test('a file without tag columns is a failure, not 0%', async () => {
    const line = Object.fromEntries(Object.entries(BILL[0]).filter(([name]) => name !== 'Tags'));
    const { code, stdout, stderr } = await start([line]).run();
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain('no tag columns');
  });

  test.each([
    [{}, 'there is no tag policy in accounts.yaml'],
    [{ policy: { k: { pattern: 'a)(b' } } }, 'policy.k.pattern is "a)(b". Write a regular'],
    [{ policy: { k: { type: 'int' } } }, 'policy.k.type must be one of: text, integer'],
    [{ policy: { k: { mandatry: true } } }, 'Did you mean mandatory?'],
    [{ policy: { k: 'required' } }, 'policy.k is "required". Write mandatory or optional'],
  ])('a bad policy: %j', async (tags, message) => {
    const { code, stderr } = await start(BILL, tags).run();
    expect(code).toBe(2);
    expect(stderr).toContain(message);
  });
});
