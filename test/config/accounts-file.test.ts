import { describe, expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';

const CSV = 'output-2024-08.csv';
const VALID = `configuration:
  manual:
    - { provider: AWS, account: 012345678901, amount: 12.50, currency: usd }
cloud_providers:
  Amazon:
    Équipe:
      - accountid: 012345678901
`;

async function load(content, env = {}) {
  const space = workspace({ 'accounts.yaml': content }, env);
  return { space, ...(await space.run('-month 2024-08')) };
}

async function faultsOf(content, env = {}) {
  const { code, stderr, space } = await load(content, env);
  expect({ code, files: space.list() }).toEqual({ code: 2, files: ['accounts.yaml'] });
  return stderr;
}

describe('accounts.yaml as people save it', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['UTF-8', VALID],
    ['UTF-8 with a BOM', `\ufeff${VALID}`],
    ['CRLF', VALID.replaceAll('\n', '\r\n')],
    ['CR', VALID.replaceAll('\n', '\r')],
    ['UTF-16 LE with a BOM', utf16(`\ufeff${VALID.replaceAll('\n', '\r\n')}`)],
    ['UTF-16 LE', utf16(VALID)],
    ['UTF-16 BE with a BOM', utf16(`\ufeff${VALID}`).swap16()],
    ['document markers', `---\n${VALID}...\n`],
  ])('field report: an unquoted id keeps its zero in %s', async (_, content) => {
    const { code, space } = await load(content);
    expect(code).toBe(0);
    expect(space.csv(CSV)).toMatchObject([
      { Team: 'Équipe', 'Account ID': '012345678901', TOTAL: '12.50', Currency: 'USD' },
    ]);
  });

  test.each(['000000000123', '1234e56', '0x1F', '2024.10', '1_000'])(
    'the id %s stays as typed',
    async (id) => {
      const { space } = await load(
        `configuration:\n  manual: { provider: X, account: ${id}, amount: 1, currency: USD }\n`,
      );
      expect(space.csv(CSV)[0]['Account ID']).toBe(id);
    },
  );

  test('anchors and merge keys work', async () => {
    const { space } = await load(`configuration:
  manual:
    - &base { provider: X, account: a, amount: 1, currency: USD }
    - { <<: *base, account: b, amount: 2 }
`);
    expect(space.csv(CSV).map((row) => row.TOTAL)).toEqual(['1.00', '2.00']);
  });

  test('another code page is refused, with its line', async () => {
    expect(await faultsOf(Buffer.from(VALID, 'latin1'))).toContain(
      'accounts.yaml:6: this line is not UTF-8',
    );
  });

  test('paths are relative to the file', async () => {
    const space = workspace({
      'finance/accounts.yaml': 'configuration:\n  files: { path: bills/ }\n',
      'finance/bills/bill.csv':
        'BillingPeriodStart,ChargePeriodStart,ProviderName,SubAccountId,ServiceName,ChargeCategory,BilledCost,EffectiveCost,BillingCurrency\n' +
        '2024-08-01T00:00:00Z,2024-08-01T00:00:00Z,AWS,111111111111,AWS Lambda,Usage,3.5,3.5,USD\n',
    });
    expect((await space.run('-accounts finance/accounts.yaml -month 2024-08')).code).toBe(0);
    expect(space.csv(CSV)).toMatchObject([{ TOTAL: '3.50' }]);
    expect(space.list('finance')).toContain('.spendsheet');
  });
});

describe('${VARIABLE}', () => {
  const withAccount = (account) =>
    `configuration:\n  manual:\n    provider: X\n    account: ${account}\n    amount: \${FEE}\n    currency: USD\n`;

  test('is filled in as text, once, and $${ } is literal', async () => {
    const { space } = await load(withAccount('${A}/$${A}'), { A: 'x: [${FEE}] $&', FEE: '7' });
    expect(space.csv(CSV)).toMatchObject([{ 'Account ID': 'x: [${FEE}] $&/${A}', TOTAL: '7.00' }]);
  });

  test('that is unset or empty is one fault each', async () => {
    expect(await faultsOf(withAccount('${A}'), { A: '' })).toBe(
      'error: accounts.yaml has 2 faults:\n' +
        'accounts.yaml:4: configuration.manual.account needs the environment variable A, which is not set. Set it and run again.\n' +
        'accounts.yaml:5: configuration.manual.amount needs the environment variable FEE, which is not set. Set it and run again.\n',
    );
  });
});

describe('faults', () => {
  test('are all told at once, each with its line and what to do', async () => {
    expect(
      await faultsOf(`configuration:
  aws:
    profil: payer
  manual:
    - provider: X
      account: a
      amount: 1,200
      from: 2024-13
  report:
    outputs: [csv, pdf]
    shared:
      - { account: a, split: { A: 60, B: 50 } }
cloud_providers:
  aws:
    A:
      - accountid: 0123-4567-8901
  Amazon:
    B:
      - accountid: 012345678901
        mute: perhaps
`),
    ).toBe(`error: accounts.yaml has 8 faults:
accounts.yaml:3: configuration.aws.profil is not a known key. Did you mean profile?
accounts.yaml:5: configuration.manual[0].currency is missing. Add it.
accounts.yaml:7: configuration.manual[0].amount is "1,200". Write a plain number, such as 1200.50.
accounts.yaml:8: configuration.manual[0].from is "2024-13". Write a month, such as 2024-08.
accounts.yaml:10: configuration.report.outputs[1] must be one of: csv, tidy, tableau, gsheet, xlsx, json, arrow, html.
accounts.yaml:12: configuration.report.shared[0].split must add up to 100.
accounts.yaml:19: cloud_providers.Amazon.B[0].accountid lists 012345678901 twice: it is already on line 16, under A. Keep one of the two.
accounts.yaml:20: cloud_providers.Amazon.B[0].mute is "perhaps". Write true or false.
`);
  });

  test.each([
    ['an empty file', '# nothing yet\n', 'accounts.yaml is empty'],
    ['a tab', 'configuration:\n\taws:\n', 'accounts.yaml:2: this is not valid YAML'],
    ['a repeated key', 'configuration:\n  aws:\n  aws:\n', /accounts.yaml:3: .*Merge the two/],
    ['two documents', 'configuration:\n---\ncloud_providers:\n', 'several YAML documents'],
    ['a list', '- aws\n', 'accounts.yaml:1: the file must be a mapping'],
    ['no source', 'configuration:\n  report: {}\n', 'names no source of spend'],
    [
      'a section at the top',
      'aws:\n  profile: x\n',
      'The keys here are configuration, cloud_providers.',
    ],
    [
      'a category named like a column',
      `configuration:\n  report:\n    categories: { Total: x }\n`,
      'already the name of a column',
    ],
    [
      'plain http',
      'configuration:\n  notify: { webhook: "http://hooks.example/a" }\n',
      'must be an https address',
    ],
    [
      '__proto__',
      'cloud_providers:\n  Amazon:\n    __proto__: [{ accountid: 1 }]\n',
      'cannot be used as a name',
    ],
  ])('%s is explained', async (_, content, message) => {
    expect(await faultsOf(content)).toMatch(message);
  });

  test.each([
    'configuration:\n  cloudability:\n    api_key: "s3cr3t-value\n  aws: [\n',
    'configuration:\n  cloudability:\n    api_key: [s3cr3t-value]\n',
    'configuration:\n  cloudability:\n    apikey: s3cr3t-value\n',
    'configuration:\n  cloudability:\n    api_key: *s3cr3t-value\n',
    'configuration:\n  cloudability:\n    api_key: !s3cr3t-value\n',
    'configuration:\n  notify:\n    webhook: http://hooks.example/s3cr3t-value\n',
  ])('never quote a secret: %j', async (content) => {
    expect(await faultsOf(content)).not.toContain('s3cr3t');
  });
});
