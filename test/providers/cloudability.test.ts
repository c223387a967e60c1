import { describe, expect, onTestFinished, test } from 'vitest';
import { cloudabilitySchema } from '../../src/providers/cloudability/config.js';
import { checkSource, cloudRun, testFaults } from '../support/cloud-run.js';
import { bigquery } from '../support/servers/bigquery.js';
import {
  cloudability,
  CLOUDABILITY_KEY,
  ENVIRONMENT,
  KEY_PAIR,
} from '../support/servers/cloudability.js';

const EC2 = 'Amazon Elastic Compute Cloud';
const GUID = 'aaaaaaaa-1111-2222-3333-444444444444';

const august = (vendor, account, service, amount, more = {}) => ({
  month: '2024-08',
  vendor,
  account,
  service,
  amount,
  type: 'usage',
  category4: '700',
  ...more,
});
const amazon = (service, amount, more) =>
  august('Amazon', '0123-4567-8901', service, amount, {
    name: 'pay',
    payer: '9999-0000-1111',
    ...more,
  });
const RECORDS = [
  amazon(EC2, '400.001', { enhanced: 'AWS EC2', views: ['7'] }),
  amazon(EC2, '50', { enhanced: 'AWS EBS', day: 31 }),
  amazon(EC2, '-20', { type: 'Credit' }),
  amazon(EC2, '100', { type: 'tax' }),
  august('Azure', GUID, 'Microsoft.Compute', '30', {
    enhanced: 'Azure Compute',
    category4: 'R&D + ops',
  }),
  august('GCP', 'acme-prod', 'Cloud Storage', '8', { category4: '800' }),
  august('IBM', 'a1'.padEnd(32, '0'), 'Kubernetes Service', '5', { category4: '800' }),
];
const start = (data = {}, settings = {}) =>
  cloudRun(cloudability({ records: RECORDS, ...data }), settings);

describe('a month from Cloudability', () => {
  test('has every cloud in the same columns, in two requests', async () => {
    const { server, run, cells } = await start({
      records: [...RECORDS, { ...RECORDS[0], month: '2024-09' }],
    });
    const { code, stderr } = await run();
    expect(code).toBe(0);
    expect(
      cells(
        'Cloud Provider',
        'Cost Center',
        'Account ID',
        'TOTAL',
        'Compute',
        'Storage',
        'Credits',
        'Tax',
      ),
    ).toEqual([
      ['Amazon', '700', '012345678901', '530.00', '400.00', '50.00', '-20.00', '100.00'],
      ['Azure', 'R&D + ops', GUID, '30.00', '30.00', '0.00', '0.00', '0.00'],
      ['GCP', '800', 'acme-prod', '8.00', '0.00', '8.00', '0.00', '0.00'],
      ['IBM', '800', 'a1'.padEnd(32, '0'), '5.00', '5.00', '0.00', '0.00', '0.00'],
    ]);
    expect(stderr).toContain('cloudability ties to its own total of 573.00 USD');
    expect(server.requests).toHaveLength(2);
  });

  test('rows that are not set keep their cost, and an account in two cost centres is summed', async () => {
    const records = [
      august('GCP', undefined, undefined, '3'),
      amazon(EC2, '1'),
      amazon(EC2, '2', { category4: '800' }),
    ];
    const { run, cells } = await start({ records }, { currency: 'eur' });
    await run();
    expect(cells('Account Name', 'Cost Center', 'TOTAL', 'Currency')).toEqual([
      ['pay', '700; 800', '3.00', 'EUR'],
      ['(no account)', '700', '3.00', 'EUR'],
    ]);
  });

  test.each([
    ['AmortizedCost', 'total_amortized_cost', false],
    ['BlendedCost', 'invoiced_cost', false],
    ['NetUnblendedCost', 'adjusted_cost', true],
    ['NetAmortizedCost', 'total_adjusted_amortized_cost', true],
    ['UsageQuantity', 'usage_quantity', false],
  ])('%s is read from %s', async (costType, metric, isNearest) => {
    const { run, cells, findings } = await start({
      records: [amazon(EC2, '1', { metrics: { [metric]: '77' } })],
    });
    expect((await run(`-costtype ${costType}`)).code).toBe(0);
    expect(Number(cells('TOTAL')[0][0])).toBe(77);
    expect(findings().some(({ code }) => code === 'nearest-cost-type')).toBe(isNearest);
  });

  test.each([
    ['Amazon', 'AWS RDS', 'Databases'],
    ['Amazon', 'AWS Support', 'Support'],
    ['Amazon', 'AWS CloudWatch', 'Management and Governance'],
    ['Azure', 'Azure Database', 'Databases'],
    ['Azure', 'Azure Networking', 'Networking'],
    ['Azure', 'Microsoft.KeyVault', 'Security'],
    ['GCP', 'GCP Cloud SQL', 'Databases'],
    ['GCP', 'GCP BigQuery', 'Analytics'],
    ['IBM', 'IBM Cloud Object Storage', 'Storage'],
  ])("%s's %s is %s", async (vendor, enhanced, column) => {
    const { run, cells } = await start({
      records: [august(vendor, '1', undefined, '9', { enhanced })],
    });
    await run();
    expect(cells(column)).toEqual([['9.00']]);
  });

  test('rows rounded to cents still tie out', async () => {
    const records = ['A', 'B', 'C', 'D', 'E'].map((family) => amazon(EC2, '1.004', { family }));
    const { run } = await start({ records, places: 2 });
    const { code, stderr } = await run();
    expect(code).toBe(0);
    expect(stderr).toContain('5.02 USD');
  });

  test('rows rounded to four places tie out too', async () => {
    const records = Array.from({ length: 300 }, (_, index) => amazon(`S${index}`, '1.00014'));
    const { run } = await start({ records, places: 4 });
    expect((await run()).code).toBe(0);
  });

  test.each([
    ['a row', 'project-7'],
    ['an account', 'lost'],
  ])('%s that is lost among many does not pass for rounding', async (_, account) => {
    const records = Array.from({ length: 1000 }, (_, index) =>
      august('GCP', `project-${index % 20}`, `S${index}`, '1.25'),
    );
    const ungroupedOnly = [august('GCP', account, 'BigQuery', '4.50')];
    const { run } = await start({ records, ungroupedOnly, places: 2 });
    const { code, stderr } = await run();
    expect(code).toBe(3);
    expect(stderr).toContain('4.50 USD unattributed');
  });

  test('projects given by number beside the gcp section are a warning, as they cannot be matched', async () => {
    const google = await bigquery({ records: [{ ...RECORDS[5], type: 'regular' }] });
    onTestFinished(google.close);
    const { server, space, run, findings } = await start({
      records: [{ ...RECORDS[5], account: '123456789012' }],
    });
    await run();
    expect(findings()).toEqual([]);
    space.write(
      'accounts.yaml',
      JSON.stringify({ configuration: { ...server.section, ...google.section } }),
    );
    await run();
    expect(findings()).toContainEqual(
      expect.objectContaining({ code: 'projects-by-number', severity: 'warning' }),
    );
  });

  test.each([
    ['2024-09-10T00:00:00Z', 1, 'provisional'],
    ['2024-09-11T00:00:00Z', 1, 'settled'],
    ['2024-09-11T00:00:00Z', RECORDS.length, 'provisional'],
  ])('at %s, with %i of the records, it is %s', async (now, count, status) => {
    const { run, cells } = await start({ records: RECORDS.slice(0, count) });
    await run('', { now });
    expect(cells('Status')[0]).toEqual([status]);
  });

  test('history is fetched once, and not shared between filters', async () => {
    const records = [RECORDS[0], { ...RECORDS[0], month: '2024-07', amount: '390' }];
    const { server, run, cells, configure } = await start({ records });
    await run('--history 1');
    await run('--history 1');
    expect(cells('Previous')).toEqual([['390.00']]);
    expect(server.requests).toHaveLength(4 + 2);
    configure({ filters: { category4: ['700'] } });
    await run('--history 1');
    expect(server.requests).toHaveLength(4 + 2 + 4);
  });

  test('check makes one small report', async () => {
    const { space } = await start();
    expect(await checkSource(space)).toBe(
      'Cloudability has 573.00 USD for 2024-08, from Amazon, Azure, GCP and IBM',
    );
  });
});

describe('what is asked for', () => {
  test.each([
    [{ filters: { category4: ['R&D + ops', '800'], vendor: ['Azure', 'IBM'] } }, '35.00'],
    [{ filters: { vendor_account_identifier: '012345678901' } }, '530.00'],
    [
      { filters: { vendor_account_identifier: ['012345678901', GUID.replaceAll('-', '')] } },
      '560.00',
    ],
    [{ filters: { vendor: ['AWS', 'Azure'] } }, '560.00'],
    [{ filters: { category4: [] } }, '573.00'],
    [{}, '573.00'],
    [{ view_id: 7 }, '400.00'],
    [{ view_id: 'default' }, '400.00'],
  ])('%j comes to %s', async (settings, total) => {
    const { run } = await start({ defaultView: '7' }, settings);
    expect((await run()).stderr).toContain(`ties to its own total of ${total} USD`);
  });

  test('a filter that was ignored fails the run', async () => {
    const { server, run } = await start({}, { filters: { category4: ['700'] } });
    server.intercept = ({ url }) => url.searchParams.delete('filters');
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain('ignored the filter on category4');
  });

  test('so does a filter that kept only one of its values', async () => {
    const { server, run } = await start({}, { filters: { category4: ['700', '800'] } });
    server.intercept = ({ url }) => url.searchParams.set('filters', 'category4==800');
    const { code, stderr } = await run();
    expect(code).toBe(1);
    expect(stderr).toContain('ignored the filter on category4');
  });

  test('filters may come back joined, and in another case', async () => {
    const { server, run, cells } = await start({}, { filters: { vendor: ['AWS', 'Azure'] } });
    const filters = [{ comparator: '[]=', value: 'amazon,azure', measure: { name: 'vendor' } }];
    const results = [{ vendor: 'Azure', vendor_account_identifier: GUID, unblended_cost: 5 }];
    server.intercept = () => ({ body: { results, meta: { filters } } });
    expect((await run()).code).toBe(0);
    expect(cells('TOTAL')).toEqual([['5.00']]);
  });

  test.each([
    ['lists', false],
    ['does not list', { status: 404, body: {} }],
  ])(
    'an organisation that lacks dimensions and %s its measures keeps the rest',
    async (_, list) => {
      const { server, run, cells, findings } = await start({
        lacks: ['enhanced_service_name', 'transaction_type', 'account_identifier'],
      });
      server.intercept = ({ url }) => url.pathname.endsWith('/measures') && list;
      expect((await run()).code).toBe(0);
      expect(cells('Cost Center', 'TOTAL', 'Compute')[0]).toEqual(['700', '530.00', '530.00']);
      expect(findings()).toMatchObject([{ code: 'no-transaction-type', severity: 'warning' }]);
    },
  );

  test('an organisation without the usual cost centre dimension still works', async () => {
    const { run, cells } = await start({ lacks: ['category4', 'enhanced_service_name'] });
    expect((await run()).code).toBe(0);
    expect(cells('Cost Center', 'TOTAL', 'Compute')[0]).toEqual(['', '530.00', '450.00']);
  });

  test('cost_center_dimension chooses another', async () => {
    const records = [amazon(EC2, '1', { category1: 'Retail' })];
    const { run, cells } = await start({ records }, { cost_center_dimension: 'category1' });
    await run();
    expect(cells('Cost Center')).toEqual([['Retail']]);
  });

  test.each([
    [{}, 'https://api.cloudability.com', 'https://frontdoor.apptio.com'],
    [{ region: 'eu' }, 'https://api-eu.cloudability.com', 'https://frontdoor-eu.apptio.com'],
    [
      { api: 'api-au.cloudability.com/v3' },
      'https://api-au.cloudability.com',
      'https://frontdoor-au.apptio.com',
    ],
    [{ api: 'gateway.example' }, 'https://gateway.example', 'https://frontdoor.apptio.com'],
    [
      { region: 'usgov', frontdoor: 'login.example' },
      'https://api.usgov.cloudability.com',
      'https://login.example',
    ],
  ])('%j chooses its hosts', (settings, api, frontdoor) => {
    const parsed = cloudabilitySchema.parse({
      api_key_pair: KEY_PAIR,
      environmentId: 'e',
      ...settings,
    });
    expect(parsed).toMatchObject({ api, signIn: { frontdoor } });
  });
});

describe('a Frontdoor key pair', () => {
  async function withPair(settings = {}) {
    const started = await start({ pageSize: 2 });
    const pair = {
      api_key_pair: KEY_PAIR,
      environmentId: ENVIRONMENT,
      frontdoor: started.server.url,
    };
    started.configure({ api_key: undefined, ...pair, ...settings });
    return started;
  }

  test('logs in once, and again when the token expires', async () => {
    const { server, run } = await withPair();
    server.intercept = (_, index) => index === 3 && server.expireTokens();
    const { stderr } = await run('-debug');
    expect(stderr).toContain('ties to its own total of 573.00 USD');
    expect(stderr).not.toMatch(/fake-(secret|open)/);
    expect(server.requests.filter(({ method }) => method === 'POST')).toHaveLength(2);
  });

  test.each([
    [{ api_key_pair: KEY_PAIR.toReversed() }, 1, 'Check api_key_pair'],
    [{ environmentId: 'another' }, 1, 'granted that environment'],
    [{ environmentId: undefined }, 2, 'needs environmentId'],
    [{ frontdoor: undefined, api: undefined, region: 'usgov' }, 2, 'needs frontdoor'],
    [{ api_key_pair: undefined }, 2, 'needs api_key, or api_key_pair'],
  ])('%j names the remedy', async (settings, exit, remedy) => {
    const { code, stderr } = await (await withPair(settings)).run();
    expect(code).toBe(exit);
    expect(stderr).toContain(remedy);
  });
});

describe('faults', () => {
  testFaults({
    start: () => start({ pageSize: 2 }),
    secrets: [CLOUDABILITY_KEY, btoa(`${CLOUDABILITY_KEY}:`)],
  });

  test.each([
    [{ api_key: 'a-revoked-key' }, {}, '', 'unauthorized: missing auth tokens). Check api_key'],
    [{}, { restricted: true }, '', 'view_id 0 (no view) is for unrestricted users only'],
    [
      {},
      { lacks: ['adjusted_cost'] },
      '-costtype NetUnblendedCost',
      'no adjusted_cost, which NetUnblendedCost needs',
    ],
    [{ cost_center_dimension: 'category9' }, {}, '', 'no dimension category9'],
    [{ filters: { category4: '700' } }, { lacks: ['category4'] }, '', 'no dimension category4'],
  ])('%j with %j names the remedy', async (settings, data, args, remedy) => {
    const { code, stderr } = await (await start(data, settings)).run(args);
    expect(code).toBe(1);
    expect(stderr).toContain(remedy);
  });
});
