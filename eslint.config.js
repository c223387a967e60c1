import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Data flows one way: config, providers, postprocess, sinks. Each folder may import only these.
const SHARED = ['model', 'runtime', 'disk', 'network', 'arrow'];
const MAY_IMPORT = {
  model: [],
  runtime: ['model'],
  disk: ['model'],
  arrow: ['model'],
  network: ['model', 'runtime'],
  config: ['model', 'disk'],
  'google-auth': [...SHARED, 'config'],
  providers: [...SHARED, 'config', 'google-auth'],
  postprocess: ['model'],
  history: ['model', 'disk', 'arrow'],
  sinks: [...SHARED, 'config', 'google-auth'],
  pipeline: [...SHARED, 'config', 'google-auth', 'providers', 'postprocess', 'history', 'sinks'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'cli'];

const importDirections = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const pure = folder === 'model' || folder === 'postprocess';
  const source = `/^(\\.\\.\\u002f)+(${barred.join('|')})\\u002f${pure ? '|^node:' : ''}/`;
  const imports = {
    selector: `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=${source}]`,
    message: `${folder}/ may import only: ${allowed.join(', ') || 'itself'}. See docs/architecture.md.`,
  };
  const clock = {
    selector: `NewExpression[callee.name="Date"][arguments.length=0], MemberExpression[object.name="Date"][property.name="now"], MemberExpression[object.name="process"]`,
    message: `${folder}/ is pure: no clock and no process.`,
  };
  return {
    files: [`src/${folder}/**`],
    ignores: ['**/*.json'],
    rules: { 'no-restricted-syntax': ['error', imports, ...(pure ? [clock] : [])] },
  };
});

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  importDirections,
);
