import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withTwoDashes } from '../../src/cli/dashes.ts';
import { parseMonths } from '../../src/cli/flags.ts';
import { createProgram } from '../../src/cli/program.ts';
import { FIXED_COST } from '../support/fixed-cost.js';
import { NOW, workspace } from '../support/workspace.js';

const start = () => workspace({ 'accounts.yaml': FIXED_COST });

describe('flags', () => {
  test.each([
    '-month 2024-07',
    '--month 2024-07',
    '-month=2024-07',
    '--month=2024-07',
    'export -month 2024-07',
  ])('%s', async (args) => {
    const space = start();
    expect((await space.run(args)).code).toBe(0);
    expect(space.list()).toEqual(['accounts.yaml', 'output-2024-07.csv', 'report-2024-07.txt']);
  });

  test.each([
    ['2024-03-31T23:59:59Z', '2024-02'],
    ['2024-01-01T00:00:00Z', '2023-12'],
  ])('on %s, the default month is %s', async (now, month) => {
    const space = start();
    await space.run('', { now });
    expect(space.csv(`output-${month}.csv`)).toMatchObject([{ Date: month }]);
  });

  test('a range gives each month its own outputs', async () => {
    const space = start();
    await space.run(
      '-month 2023-12..2024-01 -output csv,json --out-dir out/h1 -report {month}.log',
    );
    expect(space.list('out/h1')).toEqual([
      'output-2023-12.csv',
      'output-2023-12.json',
      'output-2024-01.csv',
      'output-2024-01.json',
    ]);
    expect(space.list()).toEqual(['2023-12.log', '2024-01.log', 'accounts.yaml', 'out']);
  });

  test('-csv - prints the CSV and nothing else', async () => {
    const space = start();
    await space.run('-month 2024-08');
    const { stdout, stderr } = await space.run('-month 2024-08 -csv -');
    expect(stdout).toBe(space.read('output-2024-08.csv'));
    expect(stderr).toContain('1,200.00 USD');
  });

  test('--dry-run says what it would write, and writes nothing', async () => {
    const space = start();
    const { code, stderr } = await space.run('-month 2024-08 --dry-run --out-dir new');
    expect(stderr).toContain('Would write new/output-2024-08.csv and new/report-2024-08.txt');
    expect({ code, files: space.list() }).toEqual({ code: 0, files: ['accounts.yaml'] });
  });

  test('the running month is a warning, so --strict exits 3', async () => {
    const space = start();
    expect((await space.run('-month 2024-09')).code).toBe(0);
    expect((await space.run('-month 2024-09 -strict=false')).code).toBe(0);
    const { code, stderr } = await space.run('-month 2024-09 -strict=true');
    expect(code).toBe(3);
    expect(stderr).toContain('2024-09 had not ended');
  });

  test.each([
    ['-month 2024-13', 'Write a month as 2024-08'],
    ['-month 2024-8', 'Write a month as 2024-08'],
    ['-month 2024-10', '2024-10 is in the future'],
    ['-month 2024-08..2024-01', 'Put the earlier month first: 2024-01..2024-08'],
    ['-month 2001-01..2024-01', 'The limit is 120 months'],
    ['-month', 'argument missing'],
    ['-mnth 2024-08', 'Did you mean --month?'],
    ['2024-08', 'Did you mean -month 2024-08?'],
    ['docter', 'Did you mean doctor?'],
    ['-output pdf', 'Choose from csv, tidy'],
    ['-output gsheet', 'needs a gsheet section'],
    ['-costtype Cheap', 'Choose from UnblendedCost'],
    ['-costtype UsageQuantity', 'manual has no UsageQuantity'],
    ['--history -1', 'a whole number from 0 to 120'],
    ['-csv=', 'must not be empty'],
    ['-accounts=', 'must not be empty'],
    ['-accounts none.yaml', 'cannot find none.yaml'],
    ['-accounts .', 'it is a folder'],
    ['-csv same -report same', 'two outputs would both go to same'],
    ['-csv accounts.yaml', 'accounts.yaml is an input'],
    ['-month 2024-07..2024-08 -csv one.csv', 'put {month} in the name'],
    ['--from x --offline', 'Give one of the two'],
    ['-taggedaccounts', 'Add an aws section'],
  ])('%s is refused in one message', async (args, message) => {
    const space = start();
    space.write('output-2024-08.csv', 'earlier');
    const { code, stdout, stderr } = await space.run(args);
    expect(stderr).toContain(message);
    expect(stderr).toMatch(/^error: .*\n(\(.*\)\n)?$/);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(space.list()).toEqual(['accounts.yaml', 'output-2024-08.csv']);
    expect(space.read('output-2024-08.csv')).toBe('earlier');
  });
});

describe('help', () => {
  const COMMANDS = ['export', 'init', 'doctor', 'query', 'tags', 'categories', 'workbook', 'auth'];

  test.each(['-help', '--help', '-h'])(
    '%s names every command, with examples and exit codes',
    async (flag) => {
      const { code, stdout } = await workspace().run(flag);
      expect(code).toBe(0);
      for (const text of [...COMMANDS, '--month', 'Examples:', 'Exit codes:'])
        expect(stdout).toContain(text);
    },
  );

  test.each(COMMANDS)('%s -help has examples', async (command) => {
    const { code, stdout } = await workspace().run([command, '-help']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/Examples:\n.*\n +spendsheet/);
  });
});

describe('whatever is typed', () => {
  const seeded = { seed: 20240801, numRuns: 300 };

  test('a value reaches its flag unchanged, under every spelling', () => {
    const program = createProgram({}, () => Promise.resolve());
    const value = fc.oneof(
      fc.string(),
      fc.constantFrom('-month', '--', '-debug=true', '-', 'a=b\nc'),
    );
    const flag = fc.constantFrom('csv', 'report', 'accounts', 'out-dir');
    fc.assert(
      fc.property(flag, value, fc.constantFrom('-', '--'), (name, text, dashes) => {
        expect(withTwoDashes([dashes + name, text, '-debug'], program)).toEqual([
          `--${name}`,
          text,
          '--debug',
        ]);
        expect(withTwoDashes([`${dashes}${name}=${text}`], program)).toEqual([`--${name}=${text}`]);
      }),
      seeded,
    );
  });

  test('a range holds each month between its ends once', () => {
    const spelled = (index) =>
      `${Math.floor(index / 12)}-${String((index % 12) + 1).padStart(2, '0')}`;
    fc.assert(
      fc.property(fc.integer({ min: 1990 * 12, max: 2014 * 12 }), fc.nat(119), (first, more) => {
        expect(parseMonths(`${spelled(first)}..${spelled(first + more)}`, new Date(NOW))).toEqual(
          Array.from({ length: more + 1 }, (_, index) => spelled(first + index)),
        );
      }),
      seeded,
    );
  });

  test('a month is read as it is spelled, or refused with advice', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^ ?[12]?0[0-2][0-9][-/.][01]?[0-9](\.\.?|-01)?$/), (text) => {
        const isRight = /^[12]\d{3}-(0[1-9]|1[012])$/.test(text) && text <= '2024-09';
        const parse = () => parseMonths(text, new Date(NOW));
        if (isRight) expect(parse()).toEqual([text]);
        else expect(parse).toThrow(/Write a month|in the future/);
      }),
      { ...seeded, numRuns: 2000 },
    );
  });
});
