import { createHash } from 'node:crypto';
import { Table, tableFromIPC, tableToIPC } from 'apache-arrow';
import { z } from 'zod';
import { DECIMAL_PLACES, decimalColumn, decimalOf, textColumn } from '../arrow/columns.js';
import { decimal, plain, round } from '../model/decimal.js';
import { SEVERITIES } from '../model/finding.js';
import { CHARGES, type CostLine } from '../model/statement.js';
import { NewerFormat, type Shelf, type StoredMonth } from './stored-month.js';
import type { Month } from '../model/month.js';

// docs/history-format.md describes this format. A change to it needs a new version and a migration.
const FORMAT_VERSION = 1;
const KEYS = {
  version: 'spendsheet.formatVersion',
  statement: 'spendsheet.statement',
  checksum: 'spendsheet.sha256',
} as const;

const TEXT_COLUMNS = [
  'provider',
  'accountId',
  'accountName',
  'payerId',
  'costCenter',
  'service',
  'serviceCode',
  'serviceCategory',
  'usageFamily',
  'charge',
  'currency',
] as const satisfies readonly (keyof CostLine)[];

const amount = z.string().transform(decimal);
const money = z.object({ amount, currency: z.string() });
const optionalText = z.string().optional();

const headSchema = z.object({
  scope: z.string(),
  costType: z.string(),
  month: z.string(),
  pulledAt: z.iso.datetime(),
  settled: z.boolean(),
  control: z
    .object({
      totals: z.array(money),
      tolerance: amount.optional(),
      uncovered: z.array(money).optional(),
    })
    .optional(),
  findings: z.array(
    z.object({
      code: z.string(),
      severity: z.enum(SEVERITIES),
      account: z.object({ provider: z.string(), accountId: z.string() }).optional(),
      money: money.optional(),
      message: z.string(),
    }),
  ),
});

const lineSchema = z.object({
  provider: z.string(),
  accountId: z.string(),
  accountName: optionalText,
  payerId: optionalText,
  costCenter: optionalText,
  service: z.string(),
  serviceCode: optionalText,
  serviceCategory: optionalText,
  usageFamily: optionalText,
  charge: z.enum(CHARGES),
  currency: z.string(),
});

export function encodeMonth(
  { statement, pulledAt }: StoredMonth,
  { source, costType }: Shelf,
): Uint8Array {
  const { month, settled, control, findings, lines } = statement;
  const head = JSON.stringify({
    source: source.name,
    scope: source.scope,
    costType,
    month,
    pulledAt,
    settled,
    control,
    findings,
  });
  const table = new Table({
    ...Object.fromEntries(
      TEXT_COLUMNS.map((name) => [name, textColumn(lines.map((line) => line[name]))]),
    ),
    amount: decimalColumn(lines.map((line) => line.amount)),
    longAmount: textColumn(
      lines.map((line) =>
        round(line.amount, DECIMAL_PLACES).eq(line.amount)
          ? undefined
          : line.amount.toExponential(),
      ),
    ),
  });
  table.schema.metadata
    .set(KEYS.version, String(FORMAT_VERSION))
    .set(KEYS.statement, head)
    .set(KEYS.checksum, checksum(head, lines));
  return tableToIPC(table, 'file');
}

/** Throws `NewerFormat`, or any other error for a file that is not whole and what it should be. */
export function decodeMonth(
  bytes: Uint8Array,
  { source, costType }: Shelf,
  month: Month,
): StoredMonth {
  const table = tableFromIPC(bytes);
  const { metadata } = table.schema;
  const version = Number(metadata.get(KEYS.version));
  if (version > FORMAT_VERSION) throw new NewerFormat(version, FORMAT_VERSION);
  if (version !== FORMAT_VERSION) throw new Error('it has no format version');
  if (table.numRows > bytes.length) throw new Error('its row count is impossible');

  const headText = metadata.get(KEYS.statement) ?? '';
  const { pulledAt, settled, control, findings, ...filing } = headSchema.parse(
    JSON.parse(headText),
  );
  if (filing.scope !== source.scope || filing.costType !== costType || filing.month !== month) {
    throw new Error('it holds another month, scope or cost type');
  }
  const column = (name: string) => {
    const vector = table.getChild(name);
    return (row: number): unknown => vector?.get(row) ?? undefined;
  };
  const texts = TEXT_COLUMNS.map((name) => [name, column(name)] as const);
  const [amountAt, longAmountAt] = [column('amount'), column('longAmount')];
  const lines = Array.from({ length: table.numRows }, (_, row): CostLine => {
    const [words, long] = [amountAt(row), longAmountAt(row)];
    if (!(words instanceof Uint32Array)) throw new Error('an amount is missing');
    const fields = lineSchema.parse(
      Object.fromEntries(texts.map(([name, valueAt]) => [name, valueAt(row)])),
    );
    return { ...fields, amount: typeof long === 'string' ? decimal(long) : decimalOf(words) };
  });
  if (checksum(headText, lines) !== metadata.get(KEYS.checksum))
    throw new Error('its checksum does not match');
  return { statement: { month, lines, control, settled, findings }, pulledAt: new Date(pulledAt) };
}

/** Arrow has no checksum, and a flipped bit in an amount would read as another amount. */
function checksum(head: string, lines: readonly CostLine[]): string {
  const hash = createHash('sha256').update(head);
  for (const line of lines) {
    hash.update(
      JSON.stringify([
        ...TEXT_COLUMNS.map((name) => line[name]?.toWellFormed()),
        plain(line.amount),
      ]),
    );
  }
  return hash.digest('hex');
}
