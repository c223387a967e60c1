import { defineConfig } from 'vitest/config';

const common = {
  setupFiles: ['test/support/setup.js'],
  globalSetup: ['test/support/global-setup.js'],
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...common,
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['test/extended/**'],
        },
      },
      // These need what `.ci/run` brings: public files, a browser, LibreOffice, a SQL engine.
      { test: { ...common, name: 'extended', include: ['test/extended/**/*.test.ts'] } },
    ],
  },
});
