// Writes the made-up bills in examples/ (or in the folder given). The same seed gives the same bytes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'csv-stringify/sync';
import { ACCOUNTS, SERVICES } from './example-estate.js';
import { seededRandom } from './seeded-random.js';

const TAX_RATE = 0.08;
const folder = process.argv[2] ?? fileURLToPath(new URL('../examples/bills', import.meta.url));
const random = seededRandom(2024);

function chargesOf(account, index) {
  const [start, end] = [index, index + 1].map((month) => new Date(Date.UTC(2024, month, 1)));
  const month = start.toISOString().slice(0, 7);
  if (month < (account.since ?? '')) return [];
  const { spike, growth = 0, noise = 0.03, env, app } = account;
  const days = (end - start) / 86_400_000;
  const common = { account, month, start: isoTime(start), end: isoTime(end) };

  const usage = account.resources.map(([resource, key, usual]) => {
    const times = spike?.month === month && spike.resource === resource ? spike.times : 1;
    const amount =
      usual * (days / 30) * (1 + growth) ** index * Math.exp(noise * random.normal()) * times;
    const tags = env && resource ? { env, app } : {};
    return { ...common, kind: 'Usage', resource, service: SERVICES[key], amount, tags };
  });
  const extra = (kind, amount) => ({
    ...common,
    kind,
    resource: '',
    service: usage[0].service,
    amount,
    tags: {},
  });
  const net = usage.reduce((total, charge) => total + charge.amount, 0) - (account.credit ?? 0);
  return [
    ...usage,
    ...(account.credit ? [extra('Credit', -account.credit)] : []),
    // Azure's cost exports leave tax out.
    ...(account.cloud === 'azure' ? [] : [extra('Tax', Math.round(net * TAX_RATE * 100) / 100)]),
  ];
}

function isoTime(date) {
  return date.toISOString().replace('.000', '');
}

function curRow({ account, month, start, end, kind, resource, service, amount, tags }) {
  const [name, code, , usageType, operation] = service;
  return {
    bill_invoice_id: `EXAMPLE-${month}`,
    bill_payer_account_id: '111122223333',
    bill_billing_period_start_date: start,
    line_item_usage_account_id: account.id,
    line_item_usage_account_name: account.name,
    line_item_line_item_type: kind,
    line_item_usage_start_date: start,
    line_item_usage_end_date: end,
    line_item_product_code: code,
    product_product_name: name,
    line_item_usage_type: kind === 'Usage' ? usageType : '',
    line_item_operation: kind === 'Usage' ? operation : '',
    product_region_code: resource ? 'us-east-1' : '',
    line_item_resource_id: resource,
    line_item_currency_code: 'USD',
    line_item_unblended_cost: amount.toFixed(6),
    resource_tags: JSON.stringify(
      Object.fromEntries(Object.entries(tags).map(([key, value]) => [`user_${key}`, value])),
    ),
  };
}

function focusRow({ account, start, end, kind, resource, service, amount, tags }) {
  const isAzure = account.cloud === 'azure';
  return {
    ProviderName: isAzure ? 'Microsoft' : 'Google Cloud',
    BillingAccountId: isAzure ? '70000001' : '01A1B2-C3D4E5-F6A7B8',
    BillingPeriodStart: start,
    BillingPeriodEnd: end,
    ChargePeriodStart: start,
    ChargePeriodEnd: end,
    SubAccountId: isAzure ? `/subscriptions/${account.id}` : account.id,
    SubAccountName: account.name,
    ChargeCategory: kind,
    ServiceName: service[0],
    ServiceCategory: service[2],
    RegionId: resource && (isAzure ? 'westeurope' : 'us-central1'),
    ResourceId: resource,
    BillingCurrency: 'USD',
    BilledCost: amount.toFixed(6),
    EffectiveCost: amount.toFixed(6),
    Tags: JSON.stringify(tags),
  };
}

const charges = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((index) =>
  ACCOUNTS.flatMap((account) => chargesOf(account, index)),
);
mkdirSync(folder, { recursive: true });
for (const [cloud, name, rowOf] of [
  ['aws', 'aws-cur.csv', curRow],
  ['azure', 'azure-focus.csv', focusRow],
  ['gcp', 'gcp-focus.csv', focusRow],
]) {
  const rows = charges.filter(({ account }) => account.cloud === cloud).map(rowOf);
  writeFileSync(join(folder, name), stringify(rows, { header: true }));
}
