import { expect, onTestFinished, test } from 'vitest';
import { seededRandom } from '../../scripts/seeded-random.js';
import { azure } from '../support/servers/azure.js';
import { bigquery } from '../support/servers/bigquery.js';
import { cloudability } from '../support/servers/cloudability.js';
import { costExplorer } from '../support/servers/cost-explorer.js';
import { ibm } from '../support/servers/ibm.js';
import { sheetsServer } from '../support/servers/sheets.js';
import { workspace } from '../support/workspace.js';

const CSV = 'output-2024-08.csv';
const TAB = 'Raw Data 08/2024';
const ARGS = '-month 2024-08 --history 1 -output csv,gsheet';
const SERVERS = { costExplorer, azure, bigquery, ibm, cloudability };
const ID_STEMS = {
  costExplorer: '01234567890',
  azure: '3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f0',
  bigquery: 'example-project-',
  ibm: '0123456789abcdef0123456789abcde',
  cloudability: '55555555555',
};
const HTML = { 'content-type': 'text/html' };
const FAULTS = [
  { status: 429, headers: { 'retry-after': '1' }, body: {} },
  { status: 500, body: {} },
  { status: 503, headers: HTML, body: '<html>Unavailable</html>' },
  { status: 200, headers: HTML, body: '<html>Sign in to this network</html>' },
  'drop',
  'cut',
  'lose',
];

/** Edition 1 has two accounts in each cloud and edition 2 has three. Each has two lines a month. */
const accountsOf = (name, edition) =>
  Array.from({ length: edition + 1 }, (_, index) => ID_STEMS[name] + index);
const recordsOf = (name, edition) =>
  accountsOf(name, edition).flatMap((account) =>
    ['2024-07', '2024-08'].flatMap((month) => [
      { month, account, vendor: 'Amazon', service: 'first', amount: `${edition}00.004` },
      { month, account, vendor: 'Amazon', service: 'second', amount: '10.003' },
    ]),
  );
const figuresOf = (edition) =>
  Object.keys(SERVERS)
    .flatMap((name) => accountsOf(name, edition).map((account) => `${account} ${edition}10.01`))
    .sort()
    .join();
const EDITIONS = new Map([1, 2].map((edition) => [figuresOf(edition), edition]));

/** All five providers and a workbook, with edition 1 published and edition 2 waiting. */
async function estate() {
  const google = await sheetsServer({ tabs: { Main: [[TAB], ['=INDIRECT(A1)']] } });
  const sources = {};
  for (const [name, start] of Object.entries(SERVERS))
    sources[name] = await start({ records: recordsOf(name, 1), pageSize: 5 });
  const servers = [...Object.values(sources), google, google.oauth];
  for (const server of servers) onTestFinished(server.close);

  const sections = Object.values(sources).flatMap(({ section = { aws: { direct: true } } }) =>
    Object.entries(section),
  );
  const yaml = sections
    .map(([name, section]) => `  ${name}: ${JSON.stringify(section)}\n`)
    .join('');
  const space = workspace(
    {
      'accounts.yaml': `configuration:\n${yaml}${google.config({ mainSheetName: 'Main' })}`,
      ...google.files,
    },
    { ...google.env, ...sources.costExplorer.env },
  );
  // Whole and exact, or else the figures themselves, which no expectation accepts.
  const editionOf = (pairs) => {
    const figures = pairs
      .map(([id, total]) => `${id} ${Number(total).toFixed(2)}`)
      .sort()
      .join();
    return EDITIONS.get(figures) ?? figures;
  };
  const sumOf = (cells) => cells.reduce((sum, cell) => sum + cell, 0);
  const published = () => ({
    csv: editionOf(space.csv(CSV).map((row) => [row['Account ID'], row.TOTAL])),
    tab: editionOf(
      google
        .read(TAB)
        .slice(1)
        .map((row) => [row[6], sumOf(row.slice(8, 20))]),
    ),
  });

  expect(await space.run(ARGS)).toMatchObject({ code: 0 });
  expect(published()).toEqual({ csv: 1, tab: 1 });
  for (const [name, server] of Object.entries(sources)) server.data.records = recordsOf(name, 2);
  return { space, servers, published };
}

function expectExactOrWhole({ code, stderr }, { csv, tab }) {
  const allowed = { 0: ['2 2'], 1: ['1 1'], 3: ['1 2', '2 1', '2 2'] }[code] ?? [
    '1 1',
    '1 2',
    '2 2',
  ];
  expect(allowed, `exit ${code}\n${stderr}`).toContain(`${csv} ${tab}`);
  expect(stderr).not.toMatch(/fault in spendsheet|^\s+at /m);
}

async function expectRecovery({ space, servers, published }) {
  for (const server of servers) server.intercept = undefined;
  const { code, stderr } = await space.run(ARGS);
  expect(stderr).not.toContain('damaged');
  expect({ code, ...published() }).toEqual({ code: 0, csv: 2, tab: 2 });
}

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

test.each(seeds(24))(
  'network faults, seed %i: the exact figures, or the earlier outputs whole',
  async (seed) => {
    const all = await estate();
    const victim = seed % all.servers.length;
    let injected = 0;
    for (const [position, server] of all.servers.entries()) {
      const random = seededRandom(seed * 100 + position);
      // Every server has bad moments. On odd seeds one goes down for good, after a few requests.
      let healthy =
        seed % 2 === 1 && position === victim ? Math.floor(random.next() * 6) : Infinity;
      let stalls = seed % 3 === 0 && position === victim ? 1 : 0;
      server.intercept = () => {
        if (healthy-- > 0 && random.next() > 0.25) return undefined;
        injected++;
        return stalls-- > 0 ? 'stall' : FAULTS[Math.floor(random.next() * FAULTS.length)];
      };
    }
    expectExactOrWhole(await all.space.run(`${ARGS} --timeout 2`), all.published());
    expect(injected).toBeGreaterThan(0);
    await expectRecovery(all);
  },
);

test.each(seeds(4))('a kill at a random request, seed %i', async (seed) => {
  const all = await estate();
  const requests = all.servers.reduce((sum, server) => sum + server.requests.length, 0);
  let left = Math.ceil(seededRandom(seed).next() * requests * 0.6);
  const run = all.space.spawn(ARGS);
  for (const server of all.servers)
    server.intercept = () => void (--left === 0 && run.child.kill('SIGKILL'));
  const result = await run;
  expect(result.signal).toBe('SIGKILL');
  expectExactOrWhole(result, all.published());
  await expectRecovery(all);
});

test.each(['full:1', 'full:2', 'full:4', 'kill:3', 'kill:8'])(
  'the disk fault %s',
  async (diskFault) => {
    const all = await estate();
    const result = await all.space.spawn(ARGS, { diskFault });
    expect(result.signal ?? result.stderr).toMatch(/SIGKILL|the disk is full/);
    expectExactOrWhole(result, all.published());
    await expectRecovery(all);
  },
);
