import type { AccountRef } from '../model/account.js';
import { groupBy } from '../model/collections.js';
import { oneLine } from '../model/wording.js';

/** What a new accounts.yaml is to hold. */
export interface Starter {
  /** Empty: the usual AWS credentials. */
  readonly awsProfiles?: readonly string[] | undefined;
  readonly azureScopes?: readonly string[] | undefined;
  readonly gcpTable?: string | undefined;
  readonly ibmEnterprise?: string | undefined;
  readonly cloudability?: boolean | undefined;
  readonly files?: readonly string[] | undefined;
  /** An id, or the link that holds it. */
  readonly spreadsheet?: string | undefined;
}

export interface FoundAccount extends AccountRef {
  readonly accountName?: string | undefined;
}

/** A short, commented accounts.yaml. Secrets are named, never held. */
export function starterText(
  starter: Starter,
  { schema, accounts }: { readonly schema: string; readonly accounts: readonly FoundAccount[] },
): string {
  const lines = [
    `# yaml-language-server: $schema=${oneLine(schema)}`,
    '# Check this file with "spendsheet doctor". ${NAME} takes a value from the environment.',
    '',
    'configuration:',
    ...[...sourceLines(starter), ...spreadsheetLines(starter.spreadsheet)].map(indent),
    '  report:',
    `    outputs: [${starter.spreadsheet ? 'gsheet' : 'csv'}, html]`,
    '    unlisted: include # an account that is in no team below still gets a row',
    '',
    ...teamLines(accounts),
  ];
  return `${lines.join('\n')}\n`;
}

function sourceLines(starter: Starter): string[] {
  const { awsProfiles, azureScopes, gcpTable, ibmEnterprise, cloudability, files } = starter;
  const section = (given: unknown, head: string, body: readonly string[] = []) =>
    given ? [head, ...body.map(indent)] : [];
  // Beside cloudability, AWS is pulled only when it says so.
  const direct = cloudability ? ['direct: true'] : [];
  const payers = awsProfiles?.flatMap((profile) => [
    `- profile: ${quoted(profile)}`,
    ...direct.map(indent),
  ]);
  return [
    ...section(
      payers,
      payers?.length
        ? "aws: # each payer's profile needs ce:GetCostAndUsage"
        : 'aws: # with the usual AWS credentials, which need ce:GetCostAndUsage',
      payers?.length ? payers : direct,
    ),
    ...section(azureScopes, 'azure: # signs in as "az login" does; needs Cost Management Reader', [
      `scope: [${azureScopes?.map(quoted).join(', ') ?? ''}]`,
    ]),
    ...section(gcpTable, 'gcp: # the billing export in BigQuery', [
      `table: ${quoted(gcpTable ?? '')}`,
    ]),
    ...section(ibmEnterprise, 'ibmcloud:', [
      `enterprise_id: ${quoted(ibmEnterprise ?? '')}`,
      'api_key: ${IBMCLOUD_API_KEY}',
    ]),
    ...section(cloudability, 'cloudability:', ['api_key: ${CLOUDABILITY_API_KEY}']),
    ...section(
      files,
      'files: # billing exports, relative to this file',
      files?.map((path) => `- path: ${quoted(path)}`),
    ),
  ];
}

function spreadsheetLines(spreadsheet: string | undefined): string[] {
  if (!spreadsheet) return [];
  return [
    'gsheet: # sign in with "spendsheet auth"',
    `  spreadsheetId: ${quoted(spreadsheet)}`,
    "  sheetNameTemplate: 'Raw Data {MM}/{YYYY}'",
  ];
}

function teamLines(accounts: readonly FoundAccount[]): string[] {
  if (accounts.length === 0) {
    return [
      '# Give each account a team: cloud, then team, then its accounts.',
      '# cloud_providers:',
      '#   Amazon:',
      '#     Payments:',
      "#       - accountid: '012345678901'",
    ];
  }
  return [
    '# Cloud, then team, then its accounts. Move each account under its team.',
    'cloud_providers:',
    ...[...groupBy(accounts, ({ provider }) => provider)].flatMap(([provider, own]) => [
      `  ${quoted(provider)}:`,
      '    Unassigned:',
      ...own.map(({ accountId, accountName }) => {
        const name = accountName && accountName !== accountId ? ` # ${printable(accountName)}` : '';
        return `      - accountid: ${quoted(accountId)}${name}`;
      }),
    ]),
  ];
}

function indent(line: string): string {
  return `  ${line}`;
}

/** Text from a bill or a prompt stays text: neither YAML nor `${...}` gets to read it. */
function quoted(text: string): string {
  const isPlain = /^[a-z][\w-]*$/i.test(text) && !/^(true|false|null|yes|no|on|off)$/i.test(text);
  return isPlain ? text : printable(JSON.stringify(text.replace(/\$\{[a-z_]\w*\}/gi, '$$$&')));
}

function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\ufeff\ufffd-\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
