import { symlinkSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { awsWorkspace, spend } from '../support/aws-bill.js';
import { focusCsv } from '../support/focus-bill.js';
import { workspace } from '../support/workspace.js';

const AWS_FILES = {
  '../home/.aws/config': '[default]\n[sso-session work]\n[profile payer]\nregion = eu-west-1\n',
  '../home/.aws/credentials': '[payer]\n[old]\naws_secret_access_key = never-shown\n',
};
const answering = (...answers) => ({
  tty: true,
  env: { CI: undefined },
  stdin: new PassThrough().end(answers.map((answer) => `${answer}\n`).join('')),
});

describe('init with flags', () => {
  test('lists the accounts of a billing file, and the result runs as it is', async () => {
    const awkward = ['a: [b] # c', '${HOME}', 'true', 'line\nbreak'];
    const space = workspace({
      'bills/august.csv': focusCsv([
        { account: '012345678901', name: 'prod\n  evil: "x"', amount: '5' },
        ...awkward.map((account) => ({ provider: 'Vendor: "A"', account, amount: '1' })),
      ]),
    });
    const { code, stderr } = await space.run('init --from bills -accounts finance/accounts.yaml');
    expect(stderr).toContain('Wrote finance/accounts.yaml with 5 accounts');
    expect(code).toBe(0);
    expect(space.list('finance')).toEqual(['accounts.yaml']);

    space.write(
      'finance/accounts.yaml',
      space.read('finance/accounts.yaml').replaceAll('Unassigned', 'Ops'),
    );
    expect((await space.run('-accounts finance/accounts.yaml -output csv --strict')).code).toBe(0);
    const rows = space.csv('output-2024-08.csv');
    expect(rows.map((row) => row['Account ID']).sort()).toEqual(
      ['012345678901', ...awkward].sort(),
    );
    expect(new Set(rows.map((row) => row.Team))).toEqual(new Set(['Ops']));
  });

  test('calls a paid source only with --list-accounts', async () => {
    const { server, space } = await awsWorkspace({
      records: [spend('2024-08', '012345678901', 5, { name: 'prod' })],
    });
    await space.run('init --aws -accounts plain.yaml');
    expect(server.requests).toEqual([]);
    const { stderr } = await space.run('init --aws --list-accounts -accounts listed.yaml');
    expect(stderr).toContain('Made 3 paid requests');
    expect(space.read('listed.yaml')).toContain('- accountid: "012345678901" # prod\n');
  });

  test('names secrets and never holds them', async () => {
    const space = workspace({}, { IBMCLOUD_API_KEY: 'ibm-secret-key' });
    const { code } = await space.run([
      'init',
      '--aws-profile=payer',
      '--azure-scope=/subscriptions/3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03',
      '--gcp-table=my-project.billing.gcp_billing_export_v1_01',
      '--ibm-enterprise=0123456789abcdef0123456789abcdef',
      '--cloudability',
      '--spreadsheet=https://docs.google.com/spreadsheets/d/1Ab_c-9/edit#gid=0',
    ]);
    expect(code).toBe(0);
    const text = space.read('accounts.yaml');
    for (const part of [
      '${IBMCLOUD_API_KEY}',
      '${CLOUDABILITY_API_KEY}',
      '/d/1Ab_c-9/',
      'direct: true',
    ])
      expect(text).toContain(part);
    expect(text).not.toContain('ibm-secret-key');
    expect(text.split('\n').length).toBeLessThan(35);
  });

  test('with no flag and no terminal, starts with AWS and offers the profiles', async () => {
    const space = workspace(AWS_FILES);
    const { code, stderr } = await space.run('init');
    expect(code).toBe(0);
    expect(stderr).toContain('Your AWS profiles are default, payer and old.');
    expect(space.read('accounts.yaml')).toContain('  aws: #');
  });

  test('never overwrites, not even through a dead link', async () => {
    const space = workspace({ 'accounts.yaml': 'mine' });
    symlinkSync('nowhere', space.path('link.yaml'));
    for (const file of ['accounts.yaml', 'link.yaml']) {
      expect(await space.run(`init --aws -accounts ${file}`)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('never overwrites'),
      });
    }
    expect([space.read('accounts.yaml'), space.list()]).toEqual([
      'mine',
      ['accounts.yaml', 'link.yaml'],
    ]);
  });

  test.each(['--gcp-table nonsense', '--from missing.csv'])('%s writes nothing', async (flags) => {
    const space = workspace();
    expect((await space.run(`init ${flags}`)).code).not.toBe(0);
    expect(space.list()).toEqual([]);
  });
});

describe('init on a terminal', () => {
  test('asks, offers the AWS profiles, and asks again after a wrong answer', async () => {
    const space = workspace(AWS_FILES);
    const { code, stderr } = await space.run(
      'init',
      answering('9', '1, 3', '2', '', 'my-project.billing.export', '', 'n'),
    );
    expect(code).toBe(0);
    expect(stderr).toContain('  1  default\n  2  payer\n  3  old\n');
    expect(space.read('accounts.yaml')).toMatch(
      /- profile: payer\n {2}gcp:.*\n {4}table: "my-project.billing.export"/,
    );
  });

  test('keeps the answers when the accounts cannot be listed', async () => {
    const space = workspace();
    const { code, stderr } = await space.run('init', answering('6', 'not-yet/', '', ''));
    expect(code).toBe(3);
    expect(stderr).toContain('The accounts could not be listed');
    expect(space.read('accounts.yaml')).toContain('- path: not-yet');
  });

  test('writes nothing when the answers stop', async () => {
    const space = workspace();
    expect((await space.run('init', answering('2'))).code).toBe(2);
    expect(space.list()).toEqual([]);
  });
});
