import { onTestFinished } from 'vitest';
import { costExplorer } from './servers/cost-explorer.js';
import { workspace } from './workspace.js';

export const EC2 = 'Amazon Elastic Compute Cloud - Compute';
export const S3 = 'Amazon Simple Storage Service';
export const AWS_ONLY = 'configuration:\n  aws:\n';

/** A record for the local Cost Explorer. */
export const spend = (month, account, amount, more = {}) => ({
  month,
  account,
  service: EC2,
  amount: String(amount),
  ...more,
});

/** A record for each amount, in consecutive months that end with August 2024. Null skips a month. */
export const upToAugust = (account, amounts, more = {}) =>
  amounts.flatMap((amount, index) => {
    const month = new Date(Date.UTC(2024, 8 - amounts.length + index)).toISOString().slice(0, 7);
    return amount === null ? [] : [spend(month, account, amount, more)];
  });

/** A workspace whose AWS is a local Cost Explorer over `data`. */
export async function awsWorkspace(data, config = AWS_ONLY) {
  const server = await costExplorer(data);
  onTestFinished(server.close);
  return { server, space: workspace({ 'accounts.yaml': config }, server.env) };
}
