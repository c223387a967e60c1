import { onTestFinished } from 'vitest';
import { costExplorer } from '../support/servers/cost-explorer.js';
import { sheetsServer } from '../support/servers/sheets.js';
import { workspace } from '../support/workspace.js';

export const ARGS = '-month 2024-08 --history 0';
export const TAB = 'Raw Data 08/2024';
export const EC2 = 'Amazon Elastic Compute Cloud - Compute';
export const LOOKUP = '=VLOOKUP($A2;INDIRECT("\'"&B$1&"\'!G:H");2;FALSE)';
/** A main sheet as finance keeps it: August's formulas are in C2:C3. */
export const MAIN = [
  ['Account', 'Raw Data 07/2024', TAB],
  ['012345678901', LOOKUP, LOOKUP],
  ['222222222222', LOOKUP, LOOKUP],
];

export const spend = (account, amount, more = {}) => ({
  month: '2024-08',
  account,
  service: EC2,
  amount,
  ...more,
});

export const RECORDS = [
  spend('012345678901', '1134.56', { name: 'payments-prod' }),
  spend('012345678901', '100', { service: 'Tax', type: 'Tax' }),
  spend('222222222222', '30'),
];

/** Accounts 100000000000 and up; the first spends 1.25, the next 2.25, and so on. */
export const accounts = (count) =>
  Array.from({ length: count }, (_, index) => spend(String(1e11 + index), `${index + 1}.25`));

/** Cost Explorer as the source, and a spreadsheet. A tab called Main is the main sheet. */
export async function start({ records = RECORDS, gsheet = {}, yaml = '', ...book } = {}) {
  const [aws, google] = await Promise.all([costExplorer({ records }), sheetsServer(book)]);
  onTestFinished(() => Promise.all([aws.close(), google.close()]));
  const section = google.config({ ...(book.tabs?.Main && { mainSheetName: 'Main' }), ...gsheet });
  const files = { 'accounts.yaml': `configuration:\n  aws:\n${section}${yaml}`, ...google.files };
  return { aws, google, space: workspace(files, { ...aws.env, ...google.env }) };
}

export const isWrite = ({ method }) => method === 'POST';

/** For `intercept`: gives each fault in turn to the requests that `applies` picks. */
export function faults(applies, ...list) {
  return (request) => (applies(request) ? list.shift() : undefined);
}

export function column(rows, name) {
  return rows.slice(1).map((row) => row[rows[0].indexOf(name)] ?? '');
}
