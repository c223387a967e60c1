import { onTestFinished } from 'vitest';
import { organization } from '../support/servers/organizations.js';
import { workspace } from '../support/workspace.js';

export const PAYMENTS = '012345678901';
export const DEV = '222222222222';
export const DEEP = '333333333333';
export const UNTAGGED = '444444444444';
export const CLOSED = '555555555555';
export const IDLE = '666666666666';
export const CLOSED_IDLE = '777777777777';
/** It has spend, but is no longer in the organisation. */
export const LEFT = '888888888888';

export const AWS_ONLY = 'configuration:\n  aws:\n';

const team = (name: string, more = {}) => ({ ...more, costpuller_category: name });
const accounts = () => [
  { id: UNTAGGED, name: 'management', tags: { CostPuller_Category: 'Platform' } },
  {
    id: PAYMENTS,
    name: 'payments-prod',
    unit: ['Prod'],
    tags: team('Payments', { a: '1', b: '2', Owner: 'Ledger', Program: 'Program Part B / 123456' }),
  },
  { id: DEEP, name: 'lab', unit: ['SDLC', 'Dev', 'Lab', 'Blue', 'One'], tags: team('Data') },
  { id: DEV, name: 'dev', unit: ['SDLC', 'Dev'], tags: team('Data', { Other: 'x 000100' }) },
  { id: CLOSED, name: 'old', unit: ['SDLC'], State: 'CLOSED', tags: team('Payments') },
  { id: IDLE, name: 'spare', unit: ['SDLC', 'Test'], tags: team('Data') },
  { id: CLOSED_IDLE, name: 'older', unit: ['SDLC'], Status: 'SUSPENDED', tags: team('Data') },
];
const SPEND = { [PAYMENTS]: 100, [DEV]: 20, [DEEP]: 3, [UNTAGGED]: 4, [CLOSED]: 5, [LEFT]: 8 };

/** An organisation five units deep, whose lists come two at a time between empty pages. */
export async function startOrganization(data = {}) {
  const server = await organization({
    accounts: accounts(),
    emptyUnits: [['Empty'], ['SDLC', 'Unused']],
    pageSize: 2,
    emptyPages: true,
    today: '2024-09-25',
    records: Object.entries(SPEND).map(([account, amount]) => ({
      month: '2024-08',
      account,
      service: 'AWS Lambda',
      amount: String(amount),
    })),
    ...data,
  });
  onTestFinished(server.close);
  return server;
}

export async function start(config: string | undefined = AWS_ONLY, data = {}) {
  const server = await startOrganization(data);
  return { server, space: workspace(config ? { 'accounts.yaml': config } : {}, server.env) };
}

export function listing(teams: Record<string, string[]>, head = AWS_ONLY): string {
  const entries = Object.entries(teams).map(([name, ids]) => [
    name,
    ids.map((accountid) => ({ accountid })),
  ]);
  return `${head}cloud_providers:\n  Amazon: ${JSON.stringify(Object.fromEntries(entries))}\n`;
}
