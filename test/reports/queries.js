import { expect } from 'vitest';

/** Adds `ask`, which runs a query that must succeed and gives its JSON. */
export function asker(space) {
  return Object.assign(space, {
    async ask(args, options) {
      const { code, stdout, stderr } = await space.run(`query --format json ${args}`, options);
      expect(code, stdout + stderr).toBe(0);
      return JSON.parse(stdout);
    },
  });
}

export function totalsOf({ currencies }) {
  return Object.fromEntries(currencies[0].groups.map(({ name, total }) => [name, total]));
}

export function codesOf({ findings }) {
  return findings.map(({ code }) => code);
}
