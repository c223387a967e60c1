import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { load } from 'js-yaml';
import { expect, test, vi } from 'vitest';
import { configuredSetup } from '../../src/pipeline/configuration.ts';
import { createContext } from '../../src/runtime/create-context.ts';
import { ROOT, workspace } from '../support/workspace.js';
import { blocks } from './pages.js';

const schemaText = readFileSync(join(ROOT, 'accounts.schema.json'), 'utf8');
const validate = new Ajv({ allErrors: true }).compile(JSON.parse(schemaText));
const editorFaults = (text) => (validate(load(text)) ? [] : validate.errors);

const configurations = [
  { path: 'accounts.yaml', code: readFileSync(join(ROOT, 'accounts.yaml'), 'utf8') },
  ...blocks('yaml').filter(({ code }) => /^(configuration|cloud_providers):/m.test(code)),
];

test.each(configurations)(
  'a configuration in $path loads, and an editor accepts it',
  ({ path, code }) => {
    for (const [, name] of code.matchAll(/\$\{(\w+)\}/g)) vi.stubEnv(name, 'value.invalid');
    expect(() => configuredSetup({ file: path, text: code }, {}, createContext())).not.toThrow();
    expect(editorFaults(code)).toEqual([]);
  },
);

test('an editor accepts a bare section, and refuses what spendsheet would', () => {
  expect(editorFaults('configuration:\n  aws:\n')).toEqual([]);
  for (const text of [
    'configuration: { aws: { profil: x } }',
    'configuration: { report: { layout: wide } }',
    'cloud_providers: { aws: { A: [{}] } }',
  ]) {
    expect(editorFaults(text), text).not.toEqual([]);
  }
});

test('accounts.schema.json is what "npm run schema" writes', async () => {
  const space = workspace();
  await space.spawn(['schema.json'], { script: join(ROOT, 'scripts/make-schema.js') });
  expect(space.read('schema.json')).toBe(schemaText);
});
