import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN } from '../support/workspace.js';

// The command is built as CommonJS, while most tests run the source as ES modules.
test("each name that the built command takes from a library is in that library's CommonJS build", () => {
  const require = createRequire(BIN);
  const used = readdirSync(dirname(BIN)).flatMap((name) => {
    const code = readFileSync(join(dirname(BIN), name), 'utf8');
    return [...code.matchAll(/^let (\w+) = require\("([^.].*)"\);$/gm)].flatMap(
      ([, local, library]) =>
        [...code.matchAll(new RegExp(`(?<![\\w./"'\`-])${local}\\.(\\w+)`, 'g'))].map(
          ([, member]) => ({ library, member }),
        ),
    );
  });
  const isThere = ({ library, member }) => {
    const loaded = require(library);
    // The bundle takes the whole module for its default export.
    return member === 'default'
      ? typeof loaded === 'function' || !('default' in loaded)
      : member in loaded;
  };
  expect(used.length).toBeGreaterThan(100);
  expect(used.filter((use) => !isThere(use))).toEqual([]);
});
