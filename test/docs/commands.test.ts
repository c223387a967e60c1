import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { expect, test } from 'vitest';
import { withTwoDashes } from '../../src/cli/dashes.ts';
import { createProgram } from '../../src/cli/program.ts';
import { NOW, ROOT } from '../support/workspace.js';
import { blocks, exampleWorkspace, PAGES } from './pages.js';

/** The commands on these pages need only the example. The others need a cloud or files of the reader's. */
const ON_THE_EXAMPLE = [
  'README.md',
  'docs/running.md',
  'docs/configuration.md',
  'docs/outputs.md',
  'docs/query.md',
];

/** The arguments of each spendsheet command in a script. */
function commandsIn(script) {
  const lines = script
    .replaceAll('\\\n', ' ')
    .matchAll(/^\s*(?:\w+=\S+ )*(?:spendsheet|npm start --)(?= |$)(.*)/gm);
  return [...lines].map(([, rest]) =>
    [...rest.replace(/ (#|[|>]).*/, '').matchAll(/(?:[^\s'"]|'[^']*'|"[^"]*")+/g)].map(([word]) =>
      word.replace(/['"]/g, ''),
    ),
  );
}

/** Parses a command line, and runs nothing. Gives what it printed. */
async function parseOnly(args) {
  let printed = '';
  const stream = { write: (text) => (printed += text) };
  const program = createProgram({ stdout: stream, stderr: stream, now: () => new Date(NOW) }, () =>
    Promise.resolve(),
  );
  await program.parseAsync(withTwoDashes(args, program), { from: 'user' }).catch((error) => {
    if (error.exitCode !== 0) throw error;
  });
  return printed;
}

const scripts = blocks('sh').filter(({ code }) => commandsIn(code).length > 0);

test.each(scripts.filter(({ path }) => ON_THE_EXAMPLE.includes(path)))(
  'commands in $path run',
  async ({ code }) => {
    const space = exampleWorkspace();
    for (const args of commandsIn(code)) {
      const { code: exitCode, stderr } = await space.run(args);
      expect(exitCode, `${args.join(' ')}\n${stderr}`).toBe(0);
    }
  },
);

test.each(scripts.filter(({ path }) => !ON_THE_EXAMPLE.includes(path)))(
  'commands in $path are understood',
  async ({ code }) => {
    for (const args of commandsIn(code))
      await expect(parseOnly(args)).resolves.not.toContain('error');
  },
);

test('the examples in -help are understood', async () => {
  for (const command of createProgram({}, () => Promise.resolve()).commands) {
    const [, examples] = (await parseOnly([command.name(), '-help'])).split('Examples:');
    expect(commandsIn(examples).length).toBeGreaterThan(0);
    for (const args of commandsIn(examples)) await expect(parseOnly(args)).resolves.toBe('');
  }
});

test.each(['crontab', 'github-actions.yml'])('the command in the %s example runs', async (name) => {
  const text = readFileSync(join(ROOT, 'examples/unattended', name), 'utf8');
  const [, args] = /(?:run:|CI=true) spendsheet (.*?) (?:2>|\$\{)/.exec(text);
  const space = exampleWorkspace();
  expect((await space.run(args)).code).toBe(0);
  expect(space.list('sheets')).toContain('output-2024-08.csv');
});

test('every link leads to a file, and to a heading in it', () => {
  const anchors = (path) =>
    [...PAGES.find((page) => page.path === path).text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? normalize(join(dirname(path), file)) : path;
        return existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor))
          ? []
          : `${path}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
