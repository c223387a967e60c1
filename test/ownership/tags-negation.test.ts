import { expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';

const BILL = [
  'bill/BillingPeriodStartDate,lineItem/UsageStartDate,lineItem/UsageAccountId,lineItem/ProductCode,lineItem/CurrencyCode,lineItem/LineItemType,lineItem/ResourceId,lineItem/UnblendedCost,resourceTags/user:owner',
  ...['SavingsPlanCoveredUsage,i-1,100,me', 'SavingsPlanNegation,,-100,', 'Usage,,60,'].map(
    (line) => `2024-08-01T00:00:00Z,2024-08-01T00:00:00Z,111111111111,AmazonEC2,USD,${line}`,
  ),
].join('\n');

test("a Savings Plan's negation does not hide untagged usage with no resource id", async () => {
  const space = workspace({
    'accounts.yaml': 'configuration:\n  tags: { policy: { owner: mandatory } }\n',
    'bill.csv': BILL,
  });
  const { code, stdout } = await space.run('tags --from bill.csv --strict --format json');
  expect(code).toBe(3);
  expect(JSON.parse(stdout).totals).toMatchObject([
    { compliant: '100', nonCompliant: '60', untaggable: '-100', total: '60' },
  ]);
});
