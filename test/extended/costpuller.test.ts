import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { cloudability } from '../support/servers/cloudability.js';
import { costExplorer } from '../support/servers/cost-explorer.js';
import { SHARED, workspace } from '../support/workspace.js';

const ARGS = '-month 2024-08 -output csv -report /dev/null --layout costpuller';

const read = (name) => readFileSync(join(SHARED, 'costpuller', name), 'utf8');
const spendIn = (folder) => parse(read(`${folder}/service-data.csv`), { columns: true });

test("the Cost Explorer layout is costpuller's, byte for byte", async () => {
  const records = spendIn('aws').map((row) => ({
    month: '2024-08',
    account: row.LINKED_ACCOUNT,
    service: row.SERVICE,
    type: row.RECORD_TYPE,
    amount: row.UnblendedCost,
  }));
  const server = await costExplorer({ records, pageSize: 10 });
  onTestFinished(server.close);
  const files = {
    'accounts.yaml': read('aws/accounts.yaml'),
    credentials: '[default]\naws_access_key_id = AKIAFAKE\naws_secret_access_key = fake-secret\n',
  };
  const space = workspace(files, {
    ...server.env,
    AWS_SHARED_CREDENTIALS_FILE: 'credentials',
    AWS_ACCESS_KEY_ID: undefined,
    AWS_SECRET_ACCESS_KEY: undefined,
  });

  expect((await space.run(ARGS)).code).toBe(0);
  expect(space.read('output-2024-08.csv')).toBe(read('aws/expected.csv'));
});

test("the Cloudability layout is costpuller's, byte for byte", async () => {
  const records = spendIn('cloudability').map((row) => ({
    ...row,
    month: '2024-08',
    amount: row.unblended_cost,
  }));
  const server = await cloudability({ records, key: 'example-key', pageSize: 10 });
  onTestFinished(server.close);
  const config = read('cloudability/accounts.yaml').replace('api.cloudability.com', server.url);
  const space = workspace({ 'accounts.yaml': config });

  const { code, stderr } = await space.run(ARGS);
  expect(code).toBe(0);
  expect(space.read('output-2024-08.csv')).toBe(read('cloudability/expected.csv'));
  expect(stderr).toContain('912684801104');

  await space.run('-month 2024-08 -output json');
  const codes = space.json('output-2024-08.json').findings.map((finding) => finding.code);
  expect(codes).toContain('unlisted-in-cost-center');
  expect(codes.filter((name) => name.includes('service'))).toEqual([]);
});
