import { spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { onTestFinished } from 'vitest';
import { main } from '../../src/cli/main.ts';
import { sealedEnv } from './sealed-env.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/command/bin.cjs');
/** The public files and recordings, which only the extended tests may need. */
export const SHARED = process.env.SPENDSHEET_SHARED ?? resolve(ROOT, '../shared');

/** The clock of `run`, by which August 2024 is last month and has settled. */
export const NOW = '2024-09-25T12:00:00Z';

/**
 * A scratch folder to run the whole command in, removed when the test ends.
 * Arguments are a list, or one string that is split at spaces.
 */
export function workspace(files = {}, baseEnv = {}) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), 'spendsheet-test-')));
  const [dir, home] = [join(top, 'work'), join(top, 'home')];
  for (const folder of [dir, home]) mkdirSync(folder);
  onTestFinished(() => rmSync(top, { recursive: true, force: true }));

  const { LOOPBACK_GUARD_LOG } = process.env;
  const envWith = (env) =>
    Object.fromEntries(
      Object.entries({ ...sealedEnv(home), LOOPBACK_GUARD_LOG, ...baseEnv, ...env }).filter(
        ([, value]) => value !== undefined,
      ),
    );
  const split = (args) => (typeof args === 'string' ? args.split(' ').filter(Boolean) : args);

  const space = {
    dir,
    home,
    path: (name) => resolve(dir, name),
    exists: (name) => existsSync(space.path(name)),
    list: (name = '.') => readdirSync(space.path(name)).sort(),
    read: (name) => readFileSync(space.path(name), 'utf8'),
    json: (name) => JSON.parse(space.read(name)),
    /** Rows as objects, by column name. */
    csv: (name) => parse(space.read(name), { columns: true }),
    write(name, content) {
      mkdirSync(dirname(space.path(name)), { recursive: true });
      writeFileSync(space.path(name), content);
    },

    /** In this process, on a fixed clock. Waits are recorded in `waits` and take no time. */
    async run(args, { env, now = NOW, signal, tty = false, stdin, onStderr } = {}) {
      const result = { stdout: '', stderr: '', waits: [] };
      const capture = (name) =>
        Object.assign(
          new Writable({
            write(chunk, _, done) {
              result[name] += chunk;
              if (name === 'stderr') onStderr?.(String(chunk));
              done();
            },
          }),
          { isTTY: tty },
        );
      const [outerEnv, outerDir] = [{ ...process.env }, process.cwd()];
      replaceEnv(envWith(env));
      process.chdir(dir);
      try {
        const code = await main(split(args), {
          stdin: () => Object.assign(stdin ?? new PassThrough().end(), { isTTY: tty }),
          stdout: capture('stdout'),
          stderr: capture('stderr'),
          signal: signal ?? new AbortController().signal,
          now: () => new Date(now),
          sleep: async (ms) => void result.waits.push(ms),
        });
        return { code, ...result };
      } finally {
        process.chdir(outerDir);
        replaceEnv(outerEnv);
      }
    },

    /**
     * The built command in a child process, on the real clock. `prefix` goes before `node`;
     * `diskFault` is described in disk-fault.cjs.
     */
    spawn(args, { env, prefix = [], nodeArgs = [], diskFault, script = BIN } = {}) {
      const preload = diskFault ? ['--require', join(ROOT, 'test/support/disk-fault.cjs')] : [];
      const [command, ...rest] = [
        ...prefix,
        process.execPath,
        ...preload,
        ...nodeArgs,
        script,
        ...split(args),
      ];
      const child = spawn(command, rest, {
        cwd: dir,
        env: envWith({ ...env, DISK_FAULT: diskFault }),
        stdio: ['ignore', 'pipe', 'pipe'],
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      const result = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr'])
        child[name].setEncoding('utf8').on('data', (text) => (result[name] += text));
      const done = new Promise((finish) =>
        child.on('close', (code, signal) => finish({ code, signal, ...result })),
      );
      return Object.assign(done, { child });
    },
  };
  for (const [name, content] of Object.entries(files)) space.write(name, content);
  return space;
}

function replaceEnv(env) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
}
