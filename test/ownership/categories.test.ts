import { load } from 'js-yaml';
import { describe, expect, onTestFinished, test } from 'vitest';
import { awsError } from '../support/servers/cost-explorer.js';
import { operationOf } from '../support/servers/organizations.js';
import { serve } from '../support/servers/serve.js';
import {
  CLOSED,
  CLOSED_IDLE,
  DEEP,
  DEV,
  IDLE,
  listing,
  PAYMENTS,
  start,
  UNTAGGED,
} from './estate.js';

const byAccount = (Value: string, ...Values: string[]) => ({
  Type: 'REGULAR',
  Value,
  Rule: { Dimensions: { Key: 'LINKED_ACCOUNT', Values } },
});
const byTag = (Value: string, Key: string, code: string) => ({
  Type: 'REGULAR',
  Value,
  Rule: { Tags: { Key, Values: [code], MatchOptions: ['ENDS_WITH'] } },
});
const inherited = (DimensionKey: string) => ({
  Type: 'INHERITED_VALUE',
  InheritedValue: { DimensionName: 'TAG', DimensionKey },
});

const TEAMS = listing({ Payments: [PAYMENTS], Data: [DEEP, DEV] });
const TEAM_RULES = [byAccount('Data', DEV, DEEP), byAccount('Payments', PAYMENTS)];
const CHART = '{"990300": "R&D", "123456": "Program Part B", "000100": "Over\\"head"}';
const CODES = 'categories codes Program --tags Program,Other --chart';
const APPLY = 'categories teams Team --apply';
const since = (month: string, Rules: unknown[], more = {}) => ({
  EffectiveStart: `${month}-01T00:00:00Z`,
  Rules,
  ...more,
});

describe('categories ou', () => {
  test('puts each account under its cut path, with no rule for an empty unit', async () => {
    const { server, space } = await start('');
    server.intercept = (_, index) => index % 4 === 0 && awsError('TooManyRequestsException', 'No');
    const { code, stdout } = await space.run('categories ou Unit --depth 2');
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toEqual([
      byAccount('Prod', PAYMENTS),
      byAccount('Root', UNTAGGED),
      byAccount('SDLC', CLOSED, CLOSED_IDLE),
      byAccount('SDLC-Dev', DEV, DEEP),
      byAccount('SDLC-Test', IDLE),
    ]);
  });

  test.each([
    [['SDLC-Dev'], 'the unit /SDLC-Dev and the unit /SDLC/Dev collide as "SDLC-Dev"'],
    [['Root'], 'the unit / and the unit /Root collide as "Root"'],
  ])('the unit %s collides', async (unit, message) => {
    const { server, space } = await start();
    server.data.accounts[1].unit = unit;
    const { code, stdout, stderr } = await space.run('categories ou Unit --depth 2 --apply');
    expect({ code, stdout, writes: server.writes() }).toEqual({ code: 2, stdout: '', writes: [] });
    expect(stderr).toContain(message);
  });
});

describe('categories codes', () => {
  const RULES = [
    byTag('990300 R_D', 'Program', '990300'),
    byTag('990300 R_D', 'Other', '990300'),
    byTag('123456 Program Part B', 'Program', '123456'),
    byTag('123456 Program Part B', 'Other', '123456'),
    byAccount('123456 Program Part B', PAYMENTS),
    byTag('000100 Over_head', 'Program', '000100'),
    byTag('000100 Over_head', 'Other', '000100'),
    byAccount('000100 Over_head', DEV),
    inherited('Program'),
    inherited('Other'),
  ];

  test.each([
    ['UTF-8', CHART],
    ['UTF-16', Buffer.from(`\ufeff${CHART}\r\n`, 'utf16le')],
  ])('keeps the order of a chart in %s, and AWS takes the rules', async (_, chart) => {
    const { server, space } = await start();
    space.write('chart.json', chart);
    const { stdout, stderr } = await space.run(`${CODES} chart.json`);
    expect(JSON.parse(stdout)).toEqual(RULES);
    expect(stderr).toContain('"990300 R&D" becomes "990300 R_D"');
    await space.run(`${CODES} chart.json --apply`);
    expect(server.data.categories.Program[0].Rules).toEqual(RULES);
  });

  test('a new order of codes is a difference; the same order is none', async () => {
    const { server, space } = await start();
    for (const chart of ['{"1":"a","2":"b"}', '{"1":"a","2":"b"}', '{"2":"b","1":"a"}']) {
      space.write('chart.json', chart);
      const { stdout } = await space.run(`${CODES} chart.json --apply`);
      expect(stdout.includes('the order of the rules changes')).toBe(chart.startsWith('{"2"'));
    }
    expect(server.writes()).toHaveLength(2);
  });

  test('fetches a chart, retries, and never shows the token in its address', async () => {
    const { space } = await start();
    const site = await serve(({ url }) =>
      url.pathname === '/chart' ? { body: CHART } : { status: 404 },
    );
    onTestFinished(site.close);
    site.intercept = (_, index) => index === 0 && { status: 503 };
    expect(JSON.parse((await space.run(`${CODES} ${site.url}/chart`)).stdout)).toEqual(RULES);

    const { code, stderr } = await space.run(`${CODES} ${site.url}/gone?key=s3cret -debug`);
    expect(code).toBe(1);
    expect(stderr).toContain('answered HTTP 404. Check --chart');
    expect(stderr).not.toContain('s3cret');
    const withPassword = await space.run(`${CODES} ${site.url.replace('//', '//me:pw@')}/chart`);
    expect(withPassword.code).toBe(2);
    expect(site.requests).toHaveLength(3);
  });

  test('a code hidden by an earlier one is reported', async () => {
    const { space } = await start();
    space.write('chart.json', '{"3456": "Short", "123456": "Long"}');
    expect((await space.run(`${CODES} chart.json`)).stderr).toContain(
      'the code 123456 can never match, as it ends with the earlier code 3456',
    );
  });

  const codes = (length: number) =>
    JSON.stringify(Object.fromEntries(Array.from({ length }, (_, n) => [700_000 + n, 'x'])));

  test.each([
    ['code,name', 'chart.json is not JSON'],
    ['["1"]', 'is not an object'],
    ['{}', 'has no codes'],
    ['{"1": {"name": "a"}}', 'gives "1" a name that is not text'],
    ['{"1": "a", "1": "b"}', 'has the code 1 twice'],
    ['{" ": "a"}', 'has an empty code'],
    [codes(250), 'takes 502 rules, and AWS allows 500'],
    [undefined, 'cannot read chart.json: there is no such file'],
  ])('a bad chart is refused before any request: %#', async (chart, message) => {
    const { server, space } = await start();
    if (chart) space.write('chart.json', chart);
    const { code, stderr } = await space.run(`${CODES} chart.json --apply`);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
    expect(server.requests).toEqual([]);
  });

  test('500 rules are applied, and one more for an account is refused', async () => {
    const { server, space } = await start();
    space.write('chart.json', codes(249));
    expect((await space.run(`${CODES} chart.json --apply`)).stderr).toContain('with 500 rules');
    server.data.accounts[0].tags.Other = 'x / 700001';
    expect((await space.run(`${CODES} chart.json --apply`)).stderr).toContain('takes 501 rules');
    expect(server.writes()).toHaveLength(1);
  });
});

describe('categories teams', () => {
  test('needs no AWS, and spells ids as AWS does', async () => {
    const config = listing({ Payments: ['12345678901', '(no account)'], Data: [DEEP, DEV] });
    const { server, space } = await start(`${config}  GCP: { Data: [{ accountid: lake }] }\n`);
    expect(JSON.parse((await space.run('categories teams Team')).stdout)).toEqual(TEAM_RULES);
    expect(server.requests).toEqual([]);
  });

  test('agrees with the sheet when teams come from the organisation', async () => {
    const head = 'configuration:\n  aws: { teams: { ou_depth: 1 } }\n';
    const { space } = await start(listing({ Own: [DEV] }, head));
    expect(JSON.parse((await space.run('categories teams Team')).stdout)).toEqual([
      byAccount('Own', DEV),
      byAccount('Prod', PAYMENTS),
      byAccount('Root', UNTAGGED),
      byAccount('SDLC', DEEP, CLOSED, IDLE, CLOSED_IDLE),
    ]);
  });

  test('--out writes the rules, or a snippet whose Rules are JSON text', async () => {
    const { space } = await start(TEAMS);
    expect((await space.run('categories teams Team --out a/rules.json')).stdout).toBe('');
    expect(space.json('a/rules.json')).toEqual(TEAM_RULES);
    await space.run('categories teams Team -format cloudformation -out t.yaml --default Nobody');
    expect(load(space.read('t.yaml'))).toEqual({
      Name: 'Team',
      RuleVersion: 'CostCategoryExpression.v1',
      DefaultValue: 'Nobody',
      Rules: JSON.stringify(TEAM_RULES),
    });
  });

  test('values are cleaned and cut; those that then collide need --merge', async () => {
    const long = `${'x'.repeat(49)} y`;
    const teams = { 'R&D': [DEV], 'R/D': [DEEP], 'E\u0301quipe': [IDLE], [long]: [CLOSED] };
    const { server, space } = await start(listing(teams));
    const refused = await space.run(APPLY);
    expect(refused.code).toBe(2);
    expect(refused.stderr).toContain('the team "R&D" and the team "R/D" collide as "R_D"');

    expect((await space.run(`${APPLY} --merge`)).code).toBe(0);
    expect(server.data.categories.Team[0].Rules.map(({ Value }) => Value)).toEqual([
      'Équipe',
      'R_D',
      'R_D',
      'x'.repeat(49),
    ]);
  });

  test.each([
    [TEAMS, 'teams R&D', 'Try "R_D"'],
    [TEAMS, `teams ${'n'.repeat(51)}`, '1 to 50 letters'],
    [TEAMS, 'teams T --default a.b', 'as a default value'],
    [TEAMS, 'teams T -month 2023-08', 'Give -month 2023-09 or later'],
    [TEAMS, 'teams T -month 2024-10', 'is in the future'],
    [TEAMS, 'teams T -month 2024-01..2024-03', 'not a range'],
    [TEAMS, 'teams T --payer eu', 'no AWS payer is called eu'],
    [TEAMS, 'ou T --depth 6', 'from 1 to 5'],
    [listing({ Data: ['my-project'] }), 'teams T', 'lists my-project under Amazon'],
    [undefined, 'teams T', 'gives no AWS account a team'],
    ['', 'teams T', 'cannot find accounts.yaml'],
  ])('is refused before any request: %#', async (config, args, message) => {
    const { server, space } = await start(config);
    const { code, stderr } = await space.run(`categories ${args} --apply`);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
    expect(server.requests).toEqual([]);
  });

  test('among several payers, --payer chooses whose credentials are used', async () => {
    const head = 'configuration:\n  aws: [{ profile: us }, { profile: eu }]\n';
    const { server, space } = await start(listing({ Data: [DEV] }, head));
    const profile = (name: string) =>
      `[${name}]\naws_access_key_id = KEYOF${name}\naws_secret_access_key = fake\n`;
    space.write(`${space.home}/.aws/credentials`, profile('us') + profile('eu'));
    expect((await space.run('categories teams Team')).code).toBe(0);
    expect((await space.run(APPLY)).stderr).toContain('there are us and eu. Choose with --payer');
    expect((await space.run(`${APPLY} --payer eu`)).code).toBe(0);
    expect(server.requests.at(-1).headers.authorization).toContain('Credential=KEYOFeu/');
  });
});

describe('--apply', () => {
  test('creates the category from last month, and a second run does nothing', async () => {
    const { server, space } = await start(TEAMS);
    const { code, stdout, stderr } = await space.run(APPLY);
    expect(code).toBe(0);
    expect(stdout).toBe(
      `+ Data: account ${DEV}\n+ Data: account ${DEEP}\n+ Payments: account ${PAYMENTS}\n`,
    );
    expect(stderr).toContain('Created the cost category "Team" in aws, with 2 rules');
    expect(server.data.categories).toEqual({ Team: [since('2024-08', TEAM_RULES)] });
    expect((await space.run(APPLY)).stderr).toContain('No difference');
    expect(server.writes()).toEqual(['CreateCostCategoryDefinition']);
  });

  test('updates one on a later page, and keeps its default and split rules', async () => {
    const kept = {
      DefaultValue: 'Nobody',
      SplitChargeRules: [{ Source: 'Data', Targets: ['Payments'], Method: 'EVEN' }],
    };
    const old = since('2023-01', [byAccount('Payments', PAYMENTS, DEV), TEAM_RULES[0]], kept);
    const { server, space } = await start(TEAMS, { categories: { A: [], B: [], Team: [old] } });
    const { stdout } = await space.run(`${APPLY} -month 2023-09`);
    expect(stdout).toBe(`- Payments: account ${DEV}\n`);
    expect(server.data.categories.Team).toEqual([old, since('2023-09', TEAM_RULES, kept)]);
  });

  test('the same rules in the words of AWS are no difference', async () => {
    const spelled = (Value: string, ...Values: string[]) => ({
      Value,
      Rule: { Dimensions: { Key: 'LINKED_ACCOUNT', Values, MatchOptions: ['EQUALS'] } },
    });
    const Rules = [spelled('Payments', PAYMENTS), spelled('Data', DEEP, DEV)];
    const Team = [since('2024-01', Rules), since('2024-09', Rules)];
    const { server, space } = await start(TEAMS, { categories: { Team } });
    expect(await space.run(`${APPLY} -month 2024-06`)).toMatchObject({ code: 0, stdout: '' });
    expect(server.writes()).toEqual([]);
  });

  test.each([[[]], [[since('2024-01', [byAccount('Old', DEV)])]]])(
    'right rules that began too late are dated back: %#',
    async (earlier) => {
      const Team = [...earlier, since('2024-09', TEAM_RULES)];
      const { server, space } = await start(TEAMS, { categories: { Team } });
      const { stdout } = await space.run(APPLY);
      expect(stdout).toContain('the rules are right from 2024-09, but not in 2024-08');
      expect(server.data.categories.Team).toEqual([...earlier, since('2024-08', TEAM_RULES)]);
    },
  );

  test.each([
    ['carried out, but its reply lost', 'lose', 1],
    ['dropped', 'drop', 2],
    ['throttled', awsError('LimitExceededException', 'Rate exceeded'), 2],
  ])('a create that was %s ends in one category', async (_, fault, sent) => {
    const { server, space } = await start(TEAMS);
    const faults = [fault];
    server.intercept = (request) => operationOf(request).startsWith('Create') && faults.shift();
    expect((await space.run(APPLY)).code).toBe(0);
    expect(server.writes()).toHaveLength(sent);
    expect(server.data.categories).toEqual({ Team: [since('2024-08', TEAM_RULES)] });
  });

  test('a fifty-first category is not tried', async () => {
    const categories = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`c${n}`, []]));
    const { server, space } = await start(TEAMS, { categories, pageSize: 20 });
    const { code, stderr } = await space.run(APPLY);
    expect({ code, writes: server.writes() }).toEqual({ code: 1, writes: [] });
    expect(stderr).toContain('AWS allows 50 cost categories');
  });

  test('a refusal names the permission', async () => {
    const { server, space } = await start(TEAMS);
    server.intercept = () => server.writes().length > 0 && awsError('AccessDeniedException', 'No');
    const { code, stderr } = await space.run(APPLY);
    expect(code).toBe(1);
    expect(stderr).toContain('Grant ce:CreateCostCategoryDefinition');
  });
});

test('nothing is written to AWS without --apply or -awswritetags', async () => {
  const Team = [since('2024-01', [byAccount('Old', DEV)])];
  const config = listing({ New: [PAYMENTS] }, 'configuration:\n  aws: { teams: { tag: Owner } }\n');
  const { server, space } = await start(config, { categories: { Team } });
  space.write('chart.json', CHART);
  const before = structuredClone(server.data);
  const kinds = ['categories teams Team', 'categories ou Unit --depth 1', `${CODES} chart.json`];
  const flags = [
    '',
    '--out r.json -month 2024-08',
    '--dry-run',
    '--apply --dry-run',
    '-apply=false',
  ];
  const runs = [
    ...kinds.flatMap((kind) => flags.map((flag) => `${kind} ${flag}`)),
    ...['', '-taggedaccounts', '-awswritetags=false', '-awswritetags -debug'],
    '-awswritetags --dry-run',
  ];
  for (const args of runs) expect([args, (await space.run(args)).code]).toEqual([args, 0]);
  expect(server.writes()).toEqual([]);
  expect(server.data).toEqual(before);

  await space.run(APPLY);
  await space.run('-awswritetags');
  expect(server.writes()).toEqual(['UpdateCostCategoryDefinition', 'TagResource']);
});
