import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect } from 'vitest';
import './loopback-guard.cjs';
import { sealedEnv } from './sealed-env.js';

const home = mkdtempSync(join(tmpdir(), 'spendsheet-home-'));
const sealed = sealedEnv(home);

for (const name of Object.keys(process.env)) {
  if (/^(AWS_|AZURE_|GOOGLE_|GCLOUD_|CLOUDSDK_|BIGQUERY_)|_PROXY$/i.test(name))
    delete process.env[name];
}
Object.assign(process.env, sealed);

afterEach(() => {
  const log = sealed.LOOPBACK_GUARD_LOG;
  const refused = existsSync(log) ? readFileSync(log, 'utf8') : '';
  rmSync(log, { force: true });
  expect(refused, 'connections outside loopback').toBe('');
});

afterAll(() => rmSync(home, { recursive: true, force: true }));
