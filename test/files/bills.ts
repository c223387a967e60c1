import { DuckDBInstance } from '@duckdb/node-api';
import { stringify } from 'csv-stringify/sync';
import type { DetailField } from '../../src/model/detail.ts';
import { sourcesFromPaths } from '../../src/providers/files/from-paths.ts';
import { createContext } from '../../src/runtime/create-context.ts';
import { NOW, workspace } from '../support/workspace.js';

export type Line = Record<string, string>;
type Space = ReturnType<typeof workspace>;

export const ACCOUNT = '012345678901';
export const OTHER = '222222222222';
export const SUBSCRIPTION = '3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03';

export function csv(lines: Line[], options = {}): string {
  return stringify(lines, {
    header: true,
    columns: [...new Set(lines.flatMap(Object.keys))],
    ...options,
  });
}

export const cur = (cost: string, more: Line = {}): Line => ({
  'bill/PayerAccountId': '111122223333',
  'bill/BillingPeriodStartDate': '2024-08-01T00:00:00Z',
  'lineItem/UsageAccountId': ACCOUNT,
  'lineItem/LineItemType': 'Usage',
  'lineItem/UsageStartDate': '2024-08-31T00:00:00Z',
  'lineItem/ProductCode': 'AmazonEC2',
  'lineItem/UnblendedCost': cost,
  'lineItem/CurrencyCode': 'USD',
  ...more,
});

/** 10.00 for each day from `first` to `last`. */
export const curDays = (first: number, last: number, more: Line = {}, month = '2024-08'): Line[] =>
  Array.from({ length: last - first + 1 }, (_, index) =>
    cur('10.00', {
      'bill/BillingPeriodStartDate': `${month}-01T00:00:00Z`,
      'lineItem/UsageStartDate': `${month}-${String(first + index).padStart(2, '0')}T00:00:00Z`,
      ...more,
    }),
  );

export const azure = (cost: string, more: Line = {}): Line => ({
  BillingAccountId: '70000001',
  SubscriptionId: SUBSCRIPTION,
  Date: '08/31/2024',
  MeterCategory: 'Virtual Machines',
  ChargeType: 'Usage',
  PricingModel: 'OnDemand',
  CostInBillingCurrency: cost,
  BillingCurrency: 'EUR',
  ...more,
});

export const focus = (cost: string, more: Line = {}): Line => ({
  ProviderName: 'AWS',
  BillingPeriodStart: '2024-08-01T00:00:00Z',
  ChargePeriodStart: '2024-08-31T00:00:00Z',
  SubAccountId: ACCOUNT,
  ServiceName: 'Amazon Elastic Compute Cloud',
  ChargeCategory: 'Usage',
  BilledCost: cost,
  BillingCurrency: 'USD',
  ...more,
});

const kind = (type: string, more: Line = {}) => ({ 'lineItem/LineItemType': type, ...more });
const RESERVED = { 'reservation/ReservationARN': 'arn:aws:ec2:us-east-1:1:reserved-instances/a' };

/** Every kind of line in AWS's formulas, with a 10% negotiated discount. */
export const COMMITMENTS = [
  cur('100', {
    'lineItem/BlendedCost': '90',
    'lineItem/NetUnblendedCost': '90',
    'lineItem/UsageAmount': '7.5',
  }),
  cur(
    '40',
    kind('SavingsPlanCoveredUsage', {
      'savingsPlan/SavingsPlanEffectiveCost': '28',
      'savingsPlan/NetSavingsPlanEffectiveCost': '25.2',
    }),
  ),
  cur('-40', kind('SavingsPlanNegation')),
  cur(
    '20',
    kind('SavingsPlanRecurringFee', {
      'savingsPlan/TotalCommitmentToDate': '30',
      'savingsPlan/UsedCommitment': '28',
      'lineItem/NetUnblendedCost': '18',
    }),
  ),
  cur('1000', kind('SavingsPlanUpfrontFee')),
  cur(
    '0',
    kind('DiscountedUsage', {
      ...RESERVED,
      'reservation/EffectiveCost': '15',
      'reservation/NetEffectiveCost': '13.5',
    }),
  ),
  cur(
    '12',
    kind('RIFee', {
      ...RESERVED,
      'reservation/UnusedAmortizedUpfrontFeeForBillingPeriod': '3',
      'reservation/NetUnusedAmortizedUpfrontFeeForBillingPeriod': '2.7',
      'reservation/UnusedRecurringFee': '4',
      'reservation/NetUnusedRecurringFee': '3.6',
    }),
  ),
  cur('500', kind('Fee', RESERVED)),
  cur('9', kind('Fee')),
  cur('-12', kind('EdpDiscount')),
  cur('5', kind('Tax')),
].map((line) => ({ 'lineItem/BlendedCost': line['lineItem/UnblendedCost']!, ...line }));

export const COMMITMENT_TOTALS = {
  UnblendedCost: '1634', // 100 + 40 - 40 + 20 + 1000 + 12 + 500 + 9 - 12 + 5
  BlendedCost: '1624',
  NetUnblendedCost: '1634', // 10 and 2 less, and no discount line
  AmortizedCost: '154', // 100 + 28 + (30 - 28) + 15 + (3 + 4) + 9 - 12 + 5
  NetAmortizedCost: '151', // 90 + 25.2 + 2 + 13.5 + (2.7 + 3.6) + 9 + 5
  UsageQuantity: '7.5',
};

export async function writeParquet(path: string, select: string): Promise<void> {
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(`COPY (${select}) TO '${path}' (FORMAT parquet)`);
  instance.closeSync();
}

/** Runs the whole command, and gives each account's exact total beside its sheet and findings. */
export async function exported(space: Space, args: string | string[], options = {}) {
  const own = typeof args === 'string' ? args.split(' ').filter(Boolean) : args;
  const month = own.includes('-month') ? own[own.indexOf('-month') + 1] : '2024-08';
  const more = own.includes('-month') ? [] : ['-month', '2024-08'];
  const result = await space.run(
    [...own, ...more, '-output', 'csv,json', '--out-dir', 'out'],
    options,
  );
  const written = result.code === 0 || result.code === 3;
  const json = written ? space.json(`out/output-${month}.json`) : { accounts: [], findings: [] };
  return {
    ...result,
    json,
    totals: Object.fromEntries(json.accounts.map(({ id, total }: Line) => [id, total])),
    rows: (written ? space.csv(`out/output-${month}.csv`) : []) as Line[],
    finding: (code: string): Line | undefined =>
      json.findings.find((own: Line) => own.code === code),
  };
}

/** `--from` on each of these files' top folders. */
export function from(files: Record<string, string | Uint8Array>, args = '') {
  const paths = new Set(
    Object.keys(files)
      .filter((name) => name !== 'accounts.yaml')
      .map((name) => name.split('/')[0]!),
  );
  return exported(workspace(files), [
    ...[...paths].flatMap((path) => ['--from', path]),
    ...args.split(' ').filter(Boolean),
  ]);
}

export function opened(path: string, options = {}) {
  const [source] = sourcesFromPaths([path], { settings: undefined, folder: '.' });
  const context = createContext({ now: () => new Date(NOW), ...options });
  const costType = 'UnblendedCost';
  return {
    source: source!,
    context,
    months: () => source!.availableMonths!(costType, context),
    pull: (months: string[]) => source!.pull({ months, earlier: [], costType } as never, context),
    details: (fields: DetailField[], months = ['2024-08']) =>
      source!.details!({ months, costType, fields } as never, context),
  };
}
