import { execFileSync } from 'node:child_process';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { awsWorkspace, spend } from '../support/aws-bill.js';
import { FIXED_COST } from '../support/fixed-cost.js';
import { workspace } from '../support/workspace.js';

const CSV = 'output-2024-08.csv';
const start = (files = {}) => workspace({ 'accounts.yaml': FIXED_COST, ...files });

describe('where outputs go', () => {
  test('a FIFO is written to, and stays a FIFO', async () => {
    const space = start();
    execFileSync('mkfifo', [space.path('pipe')]);
    const [received, { code }] = await Promise.all([
      readFile(space.path('pipe'), 'utf8'),
      space.spawn('-month 2024-08 -csv pipe'),
    ]);
    expect(code).toBe(0);
    expect(received).toContain('build-farm,1200.00');
    expect(lstatSync(space.path('pipe')).isFIFO()).toBe(true);
  });

  test('/dev/null takes every output of a range, and stays a device', async () => {
    const space = start();
    const { code } = await space.run('-month 2024-07..2024-08 -csv /dev/null -report /dev/null');
    expect({ code, files: space.list() }).toEqual({ code: 0, files: ['accounts.yaml'] });
    expect(statSync('/dev/null').isCharacterDevice()).toBe(true);
  });

  test('a link stays a link, and the file keeps its permissions', async () => {
    const space = start({ 'share/latest.csv': 'earlier' });
    chmodSync(space.path('share/latest.csv'), 0o640);
    symlinkSync('share/latest.csv', space.path(CSV));
    await space.run('-month 2024-08');
    expect(lstatSync(space.path(CSV)).isSymbolicLink()).toBe(true);
    expect(statSync(space.path('share/latest.csv')).mode & 0o777).toBe(0o640);
    expect(space.csv('share/latest.csv')).toMatchObject([{ TOTAL: '1200.00' }]);
  });

  test('a read-only folder is found before any request is paid for', async () => {
    const { server, space } = await awsWorkspace({ records: [] });
    space.write(`locked/${CSV}`, 'earlier');
    chmodSync(space.path('locked'), 0o555);
    // Root may write anywhere until it gives that up.
    const prefix = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];
    const { code, stderr } = await space.spawn('-month 2024-08 --out-dir locked', { prefix });
    chmodSync(space.path('locked'), 0o755);
    expect(stderr).toBe(
      `error: cannot write locked/${CSV}: permission is denied. Change its permissions or choose another place.\n`,
    );
    expect({ code, requests: server.requests.length }).toEqual({ code: 1, requests: 0 });
    expect(space.read(`locked/${CSV}`)).toBe('earlier');
  });

  test.runIf(process.platform === 'linux')(
    'one output that fails among several exits 3; the only one, 1',
    async () => {
      const space = start();
      const alone = await space.run('-month 2024-08 -csv /dev/full');
      expect({ code: alone.code, files: space.list() }).toEqual({
        code: 1,
        files: ['accounts.yaml'],
      });
      const { code, stderr } = await space.run('-month 2024-08 -output csv,json -csv /dev/full');
      expect(code).toBe(3);
      expect(stderr).toContain('cannot write /dev/full: the disk is full');
      expect(space.json('output-2024-08.json').totals).toEqual([
        { currency: 'USD', total: '1200' },
      ]);
    },
  );
});

describe('the process', () => {
  test('field report: every time zone and locale asks the same and writes the same bytes', async () => {
    const records = [
      spend('2026-01', '111111111111', '1234.56', { name: 'Zürich' }),
      spend('2025-12', '111111111111', '999', { day: 31 }),
    ];
    const runs = [];
    for (const env of [
      { TZ: 'Asia/Tokyo', LC_ALL: 'nl_NL.UTF-8' },
      { TZ: 'America/Los_Angeles', LC_ALL: 'tr_TR.UTF-8' },
    ]) {
      const { server, space } = await awsWorkspace({ records });
      await space.spawn('-month 2026-01 --history 0 -output csv,json', { env });
      expect(server.queries()[0].TimePeriod).toEqual({ Start: '2026-01-01', End: '2026-02-01' });
      expect(space.csv('output-2026-01.csv')).toMatchObject([{ TOTAL: '1234.56' }]);
      const files = ['output-2026-01.csv', 'output-2026-01.json', 'report-2026-01.txt'].map(
        space.read,
      );
      runs.push({ requests: server.requests.map(({ body }) => body).sort(), files });
    }
    expect(runs[1]).toEqual(runs[0]);
  });

  test.each(['SIGINT', 'SIGTERM'])('%s during a pull ends the run cleanly', async (signal) => {
    const { server, space } = await awsWorkspace({ records: [] });
    space.write(CSV, 'earlier');
    const run = space.spawn('-month 2024-08');
    server.intercept = (_, index) => {
      if (index === 0) run.child.kill(signal);
      return 'stall';
    };
    expect(await run).toMatchObject({
      code: 130,
      stderr: 'Stopped. No output was left half written.\n',
    });
    expect(space.list()).toEqual(['accounts.yaml', CSV]);
    expect(space.read(CSV)).toBe('earlier');
  });

  test('a log gets plain lines, and a terminal gets colour unless NO_COLOR is set', async () => {
    const space = start();
    const hasEscapes = async (options) =>
      (await space.run('-month 2024-08', options)).stderr.includes('\x1b');
    expect(await hasEscapes({})).toBe(false);
    expect(await hasEscapes({ tty: true })).toBe(true);
    expect(await hasEscapes({ tty: true, env: { NO_COLOR: '1' } })).toBe(false);
  });

  test('names from a bill cannot run in a spreadsheet or steer the terminal', async () => {
    const name = '=HYPERLINK("x")\x1b[2J';
    const { space } = await awsWorkspace({
      records: [
        spend('2024-07', '222222222222', 1),
        spend('2024-08', '111111111111', '-500', { name, service: '@x\x1b[2J' }),
      ],
    });
    const { stderr } = await space.run('-month 2024-08');
    expect(space.csv(CSV)[0]).toMatchObject({ 'Account Name': `'${name}`, TOTAL: '-500.00' });
    expect(stderr).toContain('HYPERLINK');
    expect(stderr + space.read('report-2024-08.txt')).not.toContain('\x1b');
  });
});
