import { describe, expect, onTestFinished, test } from 'vitest';
import { AWS_ONLY, awsWorkspace, spend } from '../support/aws-bill.js';
import { awsError } from '../support/servers/cost-explorer.js';
import { HOOK_PATH, slackWebhook } from '../support/servers/webhook.js';

const ARGS = '-month 2024-08 --history 0';

async function start(records, when = 'always') {
  const hook = await slackWebhook();
  onTestFinished(hook.close);
  const config = `${AWS_ONLY}  notify:\n    webhook: \${HOOK}\n    when: ${when}\n`;
  const { server, space } = await awsWorkspace({ records }, config);
  const run = (args = ARGS) => space.run(args, { env: { HOOK: hook.url + HOOK_PATH } });
  return { hook, server, space, run };
}

describe('the webhook', () => {
  const records = [spend('2024-08', '111111111111', '1234.5')];

  test('gets the total, the teams and the tie-out', async () => {
    const { hook, run } = await start(records);
    expect((await run()).code).toBe(0);
    expect(hook.messages).toMatchObject([
      {
        mrkdwn: false,
        text: `August 2024, UnblendedCost, settled: 1,234.50 USD
• Unassigned: 1,234.50 USD
Tie-out
• aws ties to its own total of 1,234.50 USD
Wrote output-2024-08.csv and report-2024-08.txt`,
      },
    ]);
  });

  test('gets findings in which names stay text', async () => {
    const service = '<!channel> @here & [pay](https://pay.invalid)\nerror: fake';
    const { hook, run } = await start([spend('2024-08', '111111111111', 1, { service })]);
    await run();
    expect(hook.messages[0].text).toContain(
      '"&lt;!channel&gt; @\u200bhere &amp; [pay]\u200b(https://pay.invalid) error: fake"',
    );
  });

  test('with when: attention, hears of a failure and a warning, but not of a calm month', async () => {
    const { hook, server, run } = await start(records, 'attention');
    await run();
    expect(hook.messages).toEqual([]);
    await run('-month 2024-07 --history 0');
    server.intercept = () => awsError('AccessDeniedException', 'no');
    expect((await run()).code).toBe(1);
    expect(hook.messages.map(({ text }) => text)).toEqual([
      expect.stringContaining('warning: aws reports no spend at all'),
      expect.stringMatching(/^spendsheet failed\.\naws: access denied/),
    ]);
  });

  test('is neither called nor needed under --dry-run', async () => {
    const { hook, space } = await start(records);
    expect((await space.run(`${ARGS} --dry-run`)).code).toBe(0);
    expect(hook.requests).toEqual([]);
  });

  test.each([
    ['is gone', { status: 404, body: `no_service at ${HOOK_PATH}` }],
    ['redirects', { status: 302, headers: { location: '/elsewhere' }, body: '' }],
    ['drops the connection', 'drop'],
  ])('that %s exits 3 with the sheet written, and its address unprinted', async (_, fault) => {
    const { hook, space, run } = await start(records);
    hook.intercept = () => fault;
    const { code, stderr } = await run(`${ARGS} -debug`);
    expect({ code, written: space.exists('output-2024-08.csv') }).toEqual({
      code: 3,
      written: true,
    });
    expect(stderr).toContain('error: notify: ');
    expect(stderr).not.toContain(HOOK_PATH.split('/').at(-1));
    expect(new Set(hook.requests.map(({ url }) => url.pathname))).toEqual(new Set([HOOK_PATH]));
  });
});
