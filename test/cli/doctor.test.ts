import { chmodSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { AWS_ONLY, awsWorkspace, spend } from '../support/aws-bill.js';
import { focusCsv } from '../support/focus-bill.js';
import { awsError } from '../support/servers/cost-explorer.js';
import { HOOK_PATH, slackWebhook } from '../support/servers/webhook.js';

async function start(webhook = '${HOOK}') {
  const hook = await slackWebhook();
  onTestFinished(hook.close);
  const HOOK = hook.url + HOOK_PATH;
  const config = `${AWS_ONLY}  files: { path: bill.csv }\n  notify:\n    webhook: ${webhook ?? HOOK}\n`;
  const { server, space } = await awsWorkspace(
    { records: [spend('2024-08', '111111111111', 12.5)] },
    config,
  );
  space.write('bill.csv', focusCsv([{ account: '222222222222', amount: '1' }]));
  return {
    hook,
    server,
    space,
    doctor: (args = '') => space.run(`doctor ${args}`, { env: { HOOK } }),
  };
}
const marks = (stdout) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.split(/ {2,}/)[0]);

test('doctor prints a line for each part, with one paid request and no change', async () => {
  const { hook, server, space, doctor } = await start();
  const { code, stdout, stderr } = await doctor();
  expect(marks(stdout)).toEqual([
    '✓ configuration',
    '✓ aws',
    '✓ files',
    '✓ outputs',
    '✓ history',
    '✓ notify',
  ]);
  expect(stdout).toContain('Cost Explorer has 12.50 USD for 2024-08');
  expect(stderr).toContain('Made 1 paid request');
  expect({ code, requests: server.requests.length, messages: hook.messages }).toEqual({
    code: 0,
    requests: 1,
    messages: [],
  });
  expect(space.list()).toEqual(['accounts.yaml', 'bill.csv']);
});

test('each fault gets its fix, and hides no other', async () => {
  const { hook, server, space, doctor } = await start();
  server.intercept = () => awsError('AccessDeniedException', 'no');
  hook.intercept = () => ({ status: 404, body: 'no_service' });
  space.write('bill.csv', 'not,a,bill\n1,2,3\n');
  const { code, stdout } = await doctor('--out-dir bill.csv');
  expect(code).toBe(1);
  expect(marks(stdout)).toEqual([
    '✓ configuration',
    '✗ aws',
    '✗ files',
    '✗ outputs',
    '✓ history',
    '✗ notify',
  ]);
  for (const fix of ['Grant ce:GetCostAndUsage', 'Check the path', 'Check notify.webhook'])
    expect(stdout).toContain(fix);
});

test.each([
  ['typed into a file that others can read', null, 0o644, true],
  ['typed into a private file', null, 0o600, false],
  ['taken from a variable', '${HOOK}', 0o644, false],
])('a secret %s', async (_, webhook, mode, warns) => {
  const { space, doctor } = await start(webhook);
  chmodSync(space.path('accounts.yaml'), mode);
  const { code, stdout } = await doctor();
  expect(
    /^! secrets .*configuration\.notify\.webhook.*chmod 600 accounts\.yaml/m.test(stdout),
  ).toBe(warns);
  expect(stdout).not.toContain(HOOK_PATH);
  expect(code).toBe(0);
});
