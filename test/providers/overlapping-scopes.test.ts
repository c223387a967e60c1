import { expect, test } from 'vitest';
import { cloudRun } from '../support/cloud-run.js';
import { azure, BILLING_ACCOUNT } from '../support/servers/azure.js';

const PROD = 'aaaaaaaa-1111-2222-3333-444444444444';
const usage = { month: '2024-08', account: PROD, service: 'Storage', amount: '100' };

test.each(['100', '100.50'])(
  'a subscription billed 100 by one payer and %s by another exits 3',
  async (amount) => {
    const records = [
      { ...usage, profile: 'P1' },
      { ...usage, profile: 'P2', amount },
    ];
    const scope = ['P1', 'P2'].map((id) => `${BILLING_ACCOUNT}/billingProfiles/${id}`);
    const { run, findings } = await cloudRun(azure({ records }), { scope });
    expect((await run()).code).toBe(3);
    expect(findings()).toMatchObject([{ code: 'sources-disagree', severity: 'error' }]);
  },
);

test('a management group that lacks the purchases of its billing account is no error', async () => {
  const records = [usage, { ...usage, type: 'Purchase', amount: '1200' }];
  const scope = ['/providers/Microsoft.Management/managementGroups/root', BILLING_ACCOUNT];
  const { run, cells } = await cloudRun(azure({ records }), { scope });
  expect((await run('--strict')).code).toBe(0);
  expect(cells('TOTAL')).toEqual([['1300.00']]);
});
