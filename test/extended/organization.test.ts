import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { start } from '../ownership/estate.js';
import { operationOf } from '../support/servers/organizations.js';
import { SHARED } from '../support/workspace.js';

test("AWS's documented ListAccounts reply gives each account its name and team", async () => {
  const recording = join(SHARED, 'recordings/aws/organizations-list-accounts.json');
  const { response } = JSON.parse(readFileSync(recording, 'utf8'));
  const accounts = [1, 2, 3, 4].map((digit) => ({
    id: String(digit).repeat(12),
    tags: { costpuller_category: digit < 3 ? 'Live' : 'Trial' },
  }));
  const { server, space } = await start(undefined, { accounts, records: [] });
  server.intercept = (request) => operationOf(request) === 'ListAccounts' && response;

  await space.run('-month 2024-08 --history 0 -taggedaccounts');
  expect(space.csv('output-2024-08.csv').map((row) => [row.Team, row['Account Name']])).toEqual([
    ['Live', 'Master Account'],
    ['Live', 'Production Account'],
    ['Trial', 'Development Account'],
    ['Trial', 'Test Account'],
  ]);
});
