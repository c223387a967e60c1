import { describe, expect, test } from 'vitest';
import { awsWorkspace, EC2, S3, spend } from '../support/aws-bill.js';
import { awsError } from '../support/servers/cost-explorer.js';

const CSV = 'output-2024-08.csv';
const ARGS = '-month 2024-08 --history 0';

const august = (account, service, amount, more = {}) =>
  spend('2024-08', account, amount, { service, ...more });
const RECORDS = [
  august('012345678901', EC2, '400.004', { name: 'payments-prod' }),
  august('012345678901', S3, '50.004', { name: 'payments-prod' }),
  august('012345678901', EC2, '-120', { type: 'Credit' }),
  august('012345678901', 'Tax', '100', { type: 'Tax' }),
  august('222222222222', S3, '1E-7'),
  august('222222222222', EC2, '30'),
];

const start = (data = {}, config?) => awsWorkspace({ records: RECORDS, ...data }, config);

describe('a month from Cost Explorer', () => {
  test('has a row per account, with credits and tax apart, in four requests', async () => {
    const { server, space } = await start();
    const { code, stdout, stderr } = await space.run(ARGS);

    expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
    expect(space.read(CSV)).toBe(
      'Team,Date,Cloud Provider,Payer ID,Cost Center,Account Name,Account ID,TOTAL,Compute,Storage,Databases,Networking,Analytics,AI and Machine Learning,Security,Management and Governance,Other,Support,Credits,Tax,Currency,Previous,Change %,Expected,Deviation,Deviation %,Flag,Note,Status\n' +
        'Unassigned,2024-08,Amazon,,,payments-prod,012345678901,430.01,400.01,50.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,-120.00,100.00,USD,,,,,,,,settled\n' +
        'Unassigned,2024-08,Amazon,,,,222222222222,30.00,30.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,0.00,USD,,,,,,,,settled\n',
    );
    expect(server.requests).toHaveLength(4);
    expect(stderr).toContain('aws ties to its own total of 460.01 USD');
    expect(stderr).toContain('Made 4 paid requests to AWS Cost Explorer (0.04 USD)');
  });

  test('a region variable that is set to nothing is as if unset', async () => {
    const { space } = await start();
    const env = { AWS_REGION: '', AWS_DEFAULT_REGION: '' };
    expect((await space.run(ARGS, { env })).code).toBe(0);
  });

  test('pages that split a month give the same sheet, and each page is counted', async () => {
    const whole = await start();
    await whole.space.run(ARGS);
    const { server, space } = await start({ pageSize: 1 });
    const { stderr } = await space.run(ARGS);
    expect(space.read(CSV)).toBe(whole.space.read(CSV));
    expect(server.requests).toHaveLength(10);
    expect(stderr).toContain('Made 10 paid requests');
  });

  test('refunds and discounts are credits; covered usage and unknown types are usage', async () => {
    const types = {
      DiscountedUsage: '1',
      SavingsPlanCoveredUsage: '50',
      SavingsPlanNegation: '-50',
      SavingsPlanRecurringFee: '30',
      SomethingNew: '200',
      Refund: '-4',
      'Enterprise Discount Program Discount': '-20',
      'Bundled Discount': '-0.5',
    };
    const records = Object.entries(types).map(([type, amount]) =>
      august('111111111111', EC2, amount, { type }),
    );
    const { space } = await start({ records });
    expect((await space.run(ARGS)).code).toBe(0);
    expect(space.csv(CSV)).toMatchObject([
      { Compute: '231.00', Credits: '-24.50', TOTAL: '206.50' },
    ]);
  });

  test.each(['AmortizedCost', 'BlendedCost', 'NetAmortizedCost', 'NetUnblendedCost'])(
    '%s is asked for and read',
    async (costType) => {
      const { space } = await start({
        records: [august('111111111111', EC2, '10', { metrics: { [costType]: '7.25' } })],
      });
      await space.run(`${ARGS} -costtype ${costType}`);
      expect(space.csv(CSV)).toMatchObject([{ TOTAL: '7.25', Currency: 'USD' }]);
    },
  );

  test.each(['UsageQuantity', 'NormalizedUsageAmount'])(
    '%s gets no currency and is never converted',
    async (costType) => {
      const config = 'configuration:\n  aws:\n  report: { currency: EUR }\n';
      const { space } = await start({ records: [august('111111111111', EC2, '744.125')] }, config);
      expect((await space.run(`${ARGS} -costtype ${costType}`)).code).toBe(0);
      expect(space.csv(CSV)).toMatchObject([{ TOTAL: '744.125000', Currency: '' }]);
    },
  );

  test("a quantity does not replace the workbook's money unasked", async () => {
    const gsheet = '  gsheet: { spreadsheetId: id, endpoint: "http://127.0.0.1:9" }\n';
    const { server, space } = await start({}, `configuration:\n  aws:\n${gsheet}`);
    const { code, stderr } = await space.run(`${ARGS} -costtype UsageQuantity`);
    expect(stderr).toContain('UsageQuantity is not money');
    expect({ code, requests: server.requests }).toEqual({ code: 2, requests: [] });
    expect((await space.run(`${ARGS} -costtype UsageQuantity -output csv`)).code).toBe(0);
  });

  test('an empty month is a finding, and listed accounts get zeros', async () => {
    const config =
      'configuration:\n  aws:\ncloud_providers:\n  aws:\n    Ops:\n      - accountid: 000000000123\n';
    const { space } = await start({ records: [] }, config);
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(0);
    expect(stderr).toContain('aws reports no spend at all for 2024-08');
    expect(space.csv(CSV)).toMatchObject([
      { 'Account ID': '000000000123', TOTAL: '0.00', Currency: 'USD' },
    ]);
    expect((await space.run(`${ARGS} --strict`)).code).toBe(3);
  });

  test('field report: a total that does not match is written, shown as unattributed, and exits 3', async () => {
    const { space } = await start({
      records: [august('111111111111', EC2, '45.50')],
      ungroupedOnly: [august('', 'AWS Support (Business)', '23.75')],
    });
    const { code, stderr } = await space.run(`${ARGS} -output csv,json`);
    expect(code).toBe(3);
    expect(stderr).toContain('23.75 USD unattributed');
    expect(space.json('output-2024-08.json').reconciliation).toMatchObject([
      {
        state: 'not tied',
        controlTotal: '69.25',
        rows: '45.5',
        unattributed: '23.75',
        rounding: '0',
      },
    ]);
  });
});

describe('when Cost Explorer misbehaves', () => {
  test('throttling is waited out with growing waits', async () => {
    const { server, space } = await start();
    let refusals = 3;
    server.intercept = ({ body }) =>
      !body.includes('GroupBy') && refusals-- > 0
        ? awsError('LimitExceededException', 'Rate exceeded')
        : undefined;
    const { code, waits, stderr } = await space.run(ARGS);
    expect(code).toBe(0);
    expect(waits.map((ms) => Math.floor(Math.log2(ms / 1000)))).toEqual([0, 1, 2]);
    expect(stderr).toContain('Made 4 paid requests');
  });

  test.each([
    ['a dropped connection', 'drop'],
    ['a cut-off body', 'cut'],
    ['a stalled connection', 'stall'],
    [
      'an HTML 502',
      { status: 502, headers: { 'content-type': 'text/html' }, body: '<html>Bad gateway</html>' },
    ],
    ['a 500', awsError('InternalFailure', 'Oops', 500)],
    ['a 429', awsError('Unknown', 'Slow down', 429)],
  ])('%s is tried again', async (_, fault) => {
    const { server, space } = await start();
    server.intercept = (_request, index) => (index === 2 ? fault : undefined);
    const { code, waits } = await space.run(`${ARGS}${fault === 'stall' ? ' --timeout 3' : ''}`);
    expect({ code, retried: waits.length > 0 }).toEqual({ code: 0, retried: true });
    expect(space.csv(CSV).map((row) => row.TOTAL)).toEqual(['430.01', '30.00']);
  });

  const period = { TimePeriod: { Start: '2024-08-01', End: '2024-09-01' } };
  test.each([
    ['endless throttling', awsError('ThrottlingException', 'Rate exceeded'), 'AWS kept throttling'],
    [
      'access denied',
      awsError('AccessDeniedException', 'User is not authorized'),
      'Grant ce:GetCostAndUsage',
    ],
    [
      'an expired token',
      awsError('ExpiredTokenException', 'The token is expired'),
      'cannot sign in to AWS',
    ],
    [
      'a repeating token',
      { body: { ResultsByTime: [period], NextPageToken: 'again' } },
      'same page token twice',
    ],
    ['an empty object', { body: {} }, 'cannot be read'],
    [
      'a login page',
      { headers: { 'content-type': 'text/html' }, body: '<html>Sign in</html>' },
      "not AWS's",
    ],
    [
      'an amount that is no number',
      {
        body: {
          ResultsByTime: [{ ...period, Total: { UnblendedCost: { Amount: 'NaN', Unit: 'USD' } } }],
        },
      },
      '"NaN" is not a number',
    ],
  ])('%s fails the run and leaves the earlier sheet', async (_, reply, message) => {
    const { server, space } = await start();
    space.write(CSV, 'earlier');
    server.intercept = () => reply;
    const { code, stderr } = await space.run(ARGS);
    expect(code).toBe(1);
    expect(stderr).toContain('error: aws: ');
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(space.read(CSV)).toBe('earlier');
    expect(space.list()).toEqual(['accounts.yaml', CSV]);
  });
});
