import { describe, expect, test } from 'vitest';
import { awsError } from '../support/servers/cost-explorer.js';
import { operationOf } from '../support/servers/organizations.js';
import type { workspace } from '../support/workspace.js';
import {
  CLOSED,
  CLOSED_IDLE,
  DEEP,
  DEV,
  IDLE,
  LEFT,
  listing,
  PAYMENTS,
  start,
  UNTAGGED,
} from './estate.js';

const ARGS = '-month 2024-08 --history 0';
const CSV = 'output-2024-08.csv';
const withTeams = (teams: string) => `configuration:\n  aws: { teams: ${teams} }\n`;
const rows = (space: ReturnType<typeof workspace>) =>
  space.csv(CSV).map((row) => `${row.Team} ${row['Account ID']} ${row.TOTAL}`);
const many = (length: number) =>
  Array.from({ length }, (_, index) => ({ id: String(100_000_000_000 + index), tags: {} }));

const BY_TAG = [
  `Data ${DEV} 20.00`,
  `Data ${DEEP} 3.00`,
  `Data ${IDLE} 0.00`,
  `Payments ${PAYMENTS} 100.00`,
  `Payments ${CLOSED} 5.00`,
  `Unassigned ${UNTAGGED} 4.00`,
  `Unassigned ${LEFT} 8.00`,
];

describe('teams from account tags', () => {
  test('-taggedaccounts shows the spend of untagged, closed and departed accounts too', async () => {
    const { space } = await start();
    const { code, stderr } = await space.run(`${ARGS} -taggedaccounts`);
    expect(code).toBe(0);
    expect(rows(space)).toEqual(BY_TAG);
    expect(space.csv(CSV)[0]['Account Name']).toBe('dev');
    expect(stderr).toContain('ties to its own total of 140.00 USD');
    expect(stderr).toContain(
      `${UNTAGGED} (management) has no costpuller_category tag (it has CostPuller_Category, but letter case counts)`,
    );
    expect(stderr).not.toContain('no source reports spend');
    expect((await space.run(`${ARGS} -taggedaccounts --strict`)).code).toBe(3);
  });

  test('aws.teams.tag names the tag, with the flag or without', async () => {
    const { space } = await start(withTeams('{ tag: Owner }'));
    for (const flag of ['', '-taggedaccounts']) {
      await space.run(`${ARGS} ${flag}`);
      expect(rows(space).filter((row) => !row.startsWith('Unassigned'))).toEqual([
        `Ledger ${PAYMENTS} 100.00`,
      ]);
      expect(rows(space)).toHaveLength(6);
    }
  });

  test('accounts.yaml overrides a tag and settles an untagged account; nothing is left out', async () => {
    const { space } = await start(listing({ Own: ['0123-4567-8901', UNTAGGED] }));
    const { code } = await space.run(`${ARGS} -taggedaccounts --strict`);
    expect(code).toBe(0);
    expect(rows(space).slice(3)).toEqual([
      'Own 0123-4567-8901 100.00',
      `Own ${UNTAGGED} 4.00`,
      `Payments ${CLOSED} 5.00`,
      `Unassigned ${LEFT} 8.00`,
    ]);
  });

  test('two spellings of one team are reported', async () => {
    const { server, space } = await start();
    server.data.accounts[2].tags.costpuller_category = 'data';
    const { stderr } = await space.run(`${ARGS} -taggedaccounts`);
    expect(stderr).toContain('spell one team as Data and data');
  });

  test('--offline gives the same sheet and findings from the stored teams', async () => {
    const { server, space } = await start();
    await space.run(`${ARGS} -taggedaccounts`);
    const requests = server.requests.length;
    const { stderr } = await space.run(`${ARGS} -taggedaccounts --offline`);
    expect(rows(space)).toEqual(BY_TAG);
    expect(stderr).not.toContain('no source reports spend');
    expect(server.requests).toHaveLength(requests);
  });

  test('without the flag or the setting, Organizations is not asked', async () => {
    const { server, space } = await start();
    await space.run(ARGS);
    expect(new Set(server.operations())).toEqual(new Set(['GetCostAndUsage']));
  });
});

describe('teams from units', () => {
  test.each([
    [1, ['Prod', 'SDLC', 'SDLC', 'Root', 'SDLC']],
    [2, ['Prod', 'SDLC-Dev', 'SDLC-Dev', 'Root', 'SDLC']],
    [5, ['Prod', 'SDLC-Dev', 'SDLC-Dev-Lab-Blue-One', 'Root', 'SDLC']],
  ])('at depth %i', async (depth, teams) => {
    const { space } = await start(withTeams(`{ ou_depth: ${depth} }`));
    expect((await space.run(`${ARGS} --strict`)).code).toBe(0);
    const teamOf = new Map(space.csv(CSV).map((row) => [row['Account ID'], row.Team]));
    expect([PAYMENTS, DEV, DEEP, UNTAGGED, CLOSED].map((id) => teamOf.get(id))).toEqual(teams);
    expect(teamOf.get(LEFT)).toBe('Unassigned');
    expect(teamOf.has(CLOSED_IDLE)).toBe(false);
  });

  test('two units that give one name are reported', async () => {
    const { server, space } = await start(withTeams('{ ou_depth: 2 }'));
    server.data.accounts[0].unit = ['SDLC-Dev'];
    expect((await space.run(ARGS)).stderr).toContain(
      'The units /SDLC/Dev and /SDLC-Dev are all shown as the team SDLC-Dev',
    );
  });
});

describe('an organisation that is slow to answer', () => {
  test('throttling is waited out', async () => {
    const { server, space } = await start();
    server.intercept = (request, index) =>
      index % 3 === 0 && operationOf(request) !== 'GetCostAndUsage'
        ? awsError('TooManyRequestsException', 'Rate exceeded')
        : undefined;
    const { code, stderr } = await space.run(`${ARGS} -taggedaccounts`);
    expect(code).toBe(0);
    expect(stderr).toContain('throttled by AWS');
    expect(rows(space)).toEqual(BY_TAG);
  });

  test('tags are read at ten a second, after a burst of fifteen', async () => {
    const { space } = await start(undefined, {
      accounts: many(45),
      pageSize: 20,
      emptyPages: false,
    });
    const { waits } = await space.run(`${ARGS} -taggedaccounts`);
    expect(waits).toEqual(Array(30).fill(100));
  });

  test.each([
    [
      'AccessDeniedException',
      'Grant organizations:ListTagsForResource. Organizations answers only',
    ],
    ['AWSOrganizationsNotInUseException', 'This account is in no organisation'],
    ['TooManyRequestsException', 'AWS kept throttling organizations:ListTagsForResource'],
  ])('%s fails the run before any paid request', async (name, message) => {
    const { server, space } = await start();
    server.intercept = ({ body }) => (body.includes(DEEP) ? awsError(name, 'No') : undefined);
    const { code, stderr } = await space.run(`${ARGS} -taggedaccounts`);
    expect(code).toBe(1);
    expect(stderr).toContain(message);
    expect(space.exists(CSV)).toBe(false);
    expect(server.operations()).not.toContain('GetCostAndUsage');
  });

  test('a reply without accounts is a failure, not an empty organisation', async () => {
    const { server, space } = await start();
    server.intercept = () => ({ body: {} });
    const { code, stderr } = await space.run(`${ARGS} -taggedaccounts`);
    expect(code).toBe(1);
    expect(stderr).toContain('AWS Organizations sent a reply that cannot be read');
  });

  test('an account that leaves during the run keeps its spend', async () => {
    const { server, space } = await start();
    server.intercept = ({ body }) =>
      body.includes(DEEP) ? awsError('TargetNotFoundException', 'Gone') : undefined;
    await space.run(`${ARGS} -taggedaccounts`);
    expect(rows(space)).toContain(`Unassigned ${DEEP} 3.00`);
  });
});

describe('-awswritetags', () => {
  const TEAMS = { Payments: [PAYMENTS], 'Données 2': [DEV, '4444-4444-4444', CLOSED] };
  const CHANGES =
    `Amazon ${DEV} (dev): costpuller_category = Données 2 (was Data)\n` +
    `Amazon ${UNTAGGED} (management): costpuller_category = Données 2\n`;

  test('writes the tags that differ, keeps the others, and exports nothing', async () => {
    const { server, space } = await start(listing(TEAMS));
    const { code, stdout, stderr } = await space.run('-awswritetags');
    expect({ code, stdout }).toEqual({ code: 0, stdout: CHANGES });
    expect(stderr).toContain('Tagged 2 accounts; 1 had the right tag already.');
    expect(stderr).toContain(`${CLOSED} (old) is closed`);
    expect(server.data.accounts.find(({ id }) => id === DEV).tags).toEqual({
      Other: 'x 000100',
      costpuller_category: 'Données 2',
    });
    expect(space.list()).toEqual(['accounts.yaml']);

    await space.run('-awswritetags');
    expect(server.writes()).toEqual(['TagResource', 'TagResource']);
  });

  test.each(['-debug', '--dry-run'])('with %s it only shows them', async (flag) => {
    const { server, space } = await start(listing(TEAMS));
    const { code, stdout, stderr } = await space.run(`-awswritetags ${flag}`);
    expect({ code, stdout }).toEqual({ code: 0, stdout: CHANGES });
    expect(stderr).toContain('Would tag 2 accounts');
    expect(server.writes()).toEqual([]);
  });

  test('writes the tag that aws.teams reads', async () => {
    const { server, space } = await start(listing({ X: [PAYMENTS] }, withTeams('{ tag: Owner }')));
    await space.run('-awswritetags');
    expect(server.data.accounts[1].tags).toMatchObject({
      Owner: 'X',
      costpuller_category: 'Payments',
    });
  });

  test.each([
    [listing({ Data: [DEV], 'R&D': [DEEP] }), 'AWS does not take "R&D" as a tag value'],
    [listing({ Data: [DEV] }, ''), 'Add an aws section'],
    [undefined, 'lists no AWS account'],
  ])('refuses before any request: %#', async (config, message) => {
    const { server, space } = await start(config);
    const { code, stderr } = await space.run('-awswritetags');
    expect(code).toBe(2);
    expect(stderr).toContain(message);
    expect(server.requests).toEqual([]);
  });

  test('an unknown account and a full one are named, and the rest are tagged', async () => {
    const { server, space } = await start(listing({ New: [LEFT, DEV, DEEP] }));
    server.data.accounts[3].tags = Object.fromEntries(many(50).map(({ id }) => [id, 'x']));
    const { code, stdout, stderr } = await space.run('-awswritetags');
    expect(code).toBe(3);
    expect(stdout).toBe(`Amazon ${DEEP} (lab): costpuller_category = New (was Data)\n`);
    expect(stderr).toContain(`${LEFT} is not in the organisation`);
    expect(stderr).toMatch(/222222222222 \(dev\).*at most 50 tags/);
  });

  test('keeps to four writes a second, and survives a lost reply and a clash', async () => {
    const accounts = many(16);
    const config = listing({ New: accounts.map(({ id }) => id) });
    const { server, space } = await start(config, { accounts, pageSize: 20, emptyPages: false });
    const faults = ['lose', awsError('ConcurrentModificationException', 'Busy')];
    server.intercept = (request) => operationOf(request) === 'TagResource' && faults.shift();
    const { code, waits } = await space.run('-awswritetags');
    expect(code).toBe(0);
    expect(accounts.map(({ tags }) => tags)).toEqual(
      Array(16).fill({ costpuller_category: 'New' }),
    );
    expect(waits.slice(-10)).toEqual(Array(10).fill(250));
  });

  test('a refusal stops the run, and says how far it got', async () => {
    const { server, space } = await start(listing({ New: [PAYMENTS, DEV, DEEP] }));
    server.intercept = () =>
      server.writes().length === 2 && awsError('AccessDeniedException', 'No');
    const { code, stderr } = await space.run('-awswritetags');
    expect(code).toBe(1);
    expect(stderr).toContain('Grant organizations:TagResource');
    expect(stderr).toContain('Tagged 1 of 3 accounts');
  });
});
