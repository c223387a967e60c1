import { createInterface } from 'node:readline';
import { UsageError } from '../model/errors.js';
import { oneLine } from '../model/wording.js';
import type { InitPlan } from '../pipeline/init.js';
import { awsProfileNames } from '../providers/aws/profiles.js';
import type { Host } from './host.js';

const SOURCES = ['AWS', 'Azure', 'GCP', 'IBM Cloud', 'Cloudability', 'Billing files'];

/** Asks what a first accounts.yaml should hold. It never asks for a secret. */
export async function interview(host: Host): Promise<InitPlan> {
  // The terminal's own line editing is enough, and leaves Ctrl-C to end the run.
  const reader = createInterface({ input: host.stdin(), terminal: false, signal: host.signal });
  const lines = reader[Symbol.asyncIterator]();

  async function ask(question: string): Promise<string> {
    host.stderr.write(`${question} `);
    const line = await lines.next();
    if (line.done)
      throw new UsageError('the questions were not all answered. Nothing was written.');
    return line.value.trim();
  }
  async function required(question: string): Promise<string> {
    return (await ask(question)) || required(question);
  }
  async function choose(question: string, choices: readonly string[]): Promise<string[]> {
    const menu = choices.map((choice, index) => `  ${String(index + 1)}  ${oneLine(choice)}\n`);
    const words = (await ask(`\n${question}\n${menu.join('')}Numbers, such as 1 or 1,2:`))
      .split(/[\s,]+/)
      .filter(Boolean);
    const chosen = words.flatMap((word) => choices[Number(word) - 1] ?? []);
    const isClear = chosen.length > 0 && chosen.length === words.length;
    return isClear ? [...new Set(chosen)] : choose(question, choices);
  }
  async function awsProfiles(): Promise<string[]> {
    const names = await awsProfileNames();
    return names.length > 0 ? choose("Which AWS profiles are payers' accounts?", names) : [];
  }

  try {
    const sources = await choose('Where does your spend come from?', SOURCES);
    const answer = async <Value>(source: string, asked: () => Promise<Value>) =>
      sources.includes(source) ? asked() : undefined;
    const starter = {
      awsProfiles: await answer('AWS', awsProfiles),
      azureScopes: await answer('Azure', async () => [
        await required('Azure scope, such as /subscriptions/<id>:'),
      ]),
      gcpTable: await answer('GCP', () => required('Billing export, as project.dataset.table:')),
      ibmEnterprise: await answer('IBM Cloud', () => required('IBM enterprise id:')),
      cloudability: sources.includes('Cloudability'),
      files: await answer('Billing files', async () => [
        await required('File, folder or s3:// path of the bills:'),
      ]),
      spreadsheet: (await ask('Link to a Google Sheet to write to (Enter for none):')) || undefined,
    };
    const price = starter.awsProfiles ? ' AWS charges a few cents for that.' : '';
    const reply = await ask(
      `List the accounts now, so that you can give them teams?${price} [Y/n]`,
    );
    return { starter, listAccounts: !/^n/i.test(reply) };
  } finally {
    reader.close();
  }
}
