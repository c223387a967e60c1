import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, workspace } from '../support/workspace.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const under = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name));

export const PAGES = ['README.md', 'examples/README.md', ...under('docs')]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: read(path) }));

/** Each fenced block of one language, with its page. */
export function blocks(language) {
  const fence = new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\`$`, 'gm');
  return PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(fence)].map(([, code]) => ({ path, code })),
  );
}

/** A copy of the root accounts.yaml and its bills. */
export function exampleWorkspace() {
  const paths = ['accounts.yaml', ...under('examples/bills')];
  return workspace(Object.fromEntries(paths.map((path) => [path, read(path)])));
}
