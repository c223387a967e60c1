import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decimal, parseDecimal, plain } from '../../src/model/decimal.ts';
import { DEFAULT_POLICY } from '../../src/model/policy.ts';
import { CHARGES } from '../../src/model/statement.ts';
import { buildReport } from '../../src/postprocess/build-report.ts';
import { toCsv } from '../../src/sinks/csv.ts';

// The checks work in BigInt billionths, apart from the product's decimals.
const SCALE = 9;
const PLACES = { USD: 2, JPY: 0, KWD: 3 };
const SEEDED = { seed: 20240831, numRuns: 400 };

function units(text) {
  const [whole, fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(SCALE, '0'));
}
const minorUnit = (currency) => 10n ** BigInt(SCALE - PLACES[currency]);
const abs = (value) => (value < 0n ? -value : value);
const total = (values) => values.reduce((sum, value) => sum + value, 0n);
function rounded(value, currency) {
  const step = minorUnit(currency);
  return ((abs(value) + step / 2n) / step) * step * (value < 0n ? -1n : 1n);
}
const asDecimal = (value) => decimal(`${value}e-${SCALE}`);

const ACCOUNTS = ['a', 'b', 'c', 'd', 'e'];
const line = fc.record({
  accountId: fc.constantFrom(...ACCOUNTS),
  service: fc.constantFrom(
    'AWS Lambda',
    'AmazonS3',
    'AmazonRDS',
    'AWS Support (Business)',
    'Unheard of',
  ),
  charge: fc.constantFrom(...CHARGES),
  currency: fc.constantFrom('USD', 'USD', 'JPY', 'KWD'),
  exact: fc.oneof(
    fc.bigInt({ min: -(10n ** 22n), max: 10n ** 22n }),
    fc.bigInt({ min: -(10n ** 8n), max: 10n ** 8n }),
    // Exact halves of each minor unit.
    fc
      .tuple(fc.bigInt({ min: -9n, max: 9n }), fc.constantFrom(5n, 6n, 8n))
      .map(([n, zeros]) => n * 5n * 10n ** zeros),
  ),
});
const lines = fc.array(line, { maxLength: 40, size: 'max' });

function statementOf(name, kind, own, gap = 0n) {
  const totals = Object.keys(PLACES).map((currency) => ({
    currency,
    amount: asDecimal(exactOf(own, { currency }) + gap),
  }));
  return {
    source: { name, kind },
    month: '2024-08',
    lines: own.map(({ exact, ...rest }) => ({
      ...rest,
      provider: 'Amazon',
      amount: asDecimal(exact),
    })),
    control: { totals },
    settled: true,
    findings: [],
  };
}

function exactOf(own, wanted) {
  const matches = (one) => Object.entries(wanted).every(([key, value]) => one[key] === value);
  return total(own.filter(matches).map(({ exact }) => exact));
}

const reportOf = (statements, policy = {}) =>
  buildReport({
    month: '2024-08',
    costType: 'UnblendedCost',
    policy: { ...DEFAULT_POLICY, ...policy },
    statements,
  });
const listing = (ids) =>
  ids.map((accountId, index) => ({ provider: 'Amazon', accountId, team: `team-${index % 3}` }));

test('TOTAL is the rounded exact total, the cells add up to it, and none is a minor unit off', () => {
  fc.assert(
    fc.property(lines, (own) => {
      const report = reportOf([statementOf('aws', 'api', own)]);
      const rows = parse(toCsv(report.tables.accounts), { columns: true });
      expect(rows).toHaveLength(new Set(own.map((one) => one.accountId + one.currency)).size);
      for (const row of rows) {
        const key = { accountId: row['Account ID'], currency: row.Currency };
        expect(units(row.TOTAL)).toBe(rounded(exactOf(own, key), row.Currency));
        expect(total(report.categories.map((name) => units(row[name])))).toBe(units(row.TOTAL));
        const credits = total(
          ['credit', 'refund', 'discount'].map((charge) => exactOf(own, { ...key, charge })),
        );
        expect(abs(units(row.Credits) - credits)).toBeLessThan(minorUnit(row.Currency));
        expect(abs(units(row.Tax) - exactOf(own, { ...key, charge: 'tax' }))).toBeLessThan(
          minorUnit(row.Currency),
        );
        expect(row.Networking).toMatch(/^0(\.0+)?$/);
        expect(Object.values(row).join()).not.toMatch(/,-0(\.0+)?,/);
      }
    }),
    SEEDED,
  );
});

test("no cent is lost: each source's total is its rows, left out, counted elsewhere, unattributed and rounding", () => {
  const gaps = fc.constantFrom(0n, 7n, 23_750_000_000n);
  fc.assert(
    fc.property(lines, lines, fc.subarray(ACCOUNTS), gaps, (api, aggregator, listed, gap) => {
      const report = reportOf(
        [
          statementOf('cloudability', 'aggregator', aggregator),
          statementOf('aws', 'api', api, gap),
        ],
        { listed: listing(listed) },
      );
      const seenByApi = new Set(api.map(({ accountId }) => accountId));
      for (const entry of report.reconciliation) {
        const { source, currency } = entry;
        const term = (name) => units(plain(entry[name]));
        const own = source === 'aws' ? api : aggregator;
        const of = (ids) => ids.map((accountId) => exactOf(own, { accountId, currency }));
        const counted = ACCOUNTS.filter((id) => source === 'aws' || !seenByApi.has(id));
        expect(term('rows')).toBe(
          total(
            of(counted.filter((id) => listed.includes(id))).map((sum) => rounded(sum, currency)),
          ),
        );
        expect(term('leftOut')).toBe(total(of(counted.filter((id) => !listed.includes(id)))));
        expect(
          total(['rows', 'leftOut', 'countedElsewhere', 'unattributed', 'rounding'].map(term)),
        ).toBe(term('controlTotal'));
        expect(entry.state).toBe(source === 'aws' && gap > 7n ? 'not tied' : 'tied');
      }
      for (const { currency, amount } of report.totals) {
        const entries = report.reconciliation.filter((entry) => entry.currency === currency);
        expect(units(plain(amount))).toBe(total(entries.map(({ rows }) => units(plain(rows)))));
      }
    }),
    SEEDED,
  );
});

test('the teams sum to the rows, however cost is shared', () => {
  const percents = {
    'team-0': decimal('33.33'),
    'team-1': decimal('33.33'),
    other: decimal('33.34'),
  };
  const rule = fc.record({
    account: fc.constantFrom(...ACCOUNTS),
    split: fc.constantFrom('proportional', percents),
  });
  fc.assert(
    fc.property(lines, fc.array(rule, { maxLength: 3 }), (own, shared) => {
      const { teams, totals } = reportOf([statementOf('aws', 'api', own)], {
        listed: listing(ACCOUNTS),
        shared,
      });
      for (const { currency, amount } of totals) {
        const parts = teams
          .filter((team) => team.currency === currency)
          .map((team) => units(plain(team.total)));
        expect(total(parts)).toBe(units(plain(amount)));
        expect(parts.filter((part) => part % minorUnit(currency) !== 0n)).toEqual([]);
      }
    }),
    SEEDED,
  );
});

test('the order of the lines changes no byte', () => {
  fc.assert(
    fc.property(lines, (own) => {
      const [forward, backward] = [own, own.toReversed()].map((order) =>
        toCsv(
          reportOf([statementOf('aws', 'api', order)], { listed: listing(ACCOUNTS) }).tables
            .accounts,
        ),
      );
      expect(backward).toBe(forward);
    }),
    SEEDED,
  );
});

test('a decimal keeps every digit, in plain or exponent notation, and nothing else is a number', () => {
  fc.assert(
    fc.property(
      fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }),
      fc.nat(SCALE),
      (digits, places) => {
        const text = plain(parseDecimal(`${digits}E-${places}`));
        expect(units(text)).toBe(digits * 10n ** BigInt(SCALE - places));
        expect(plain(parseDecimal(text))).toBe(text);
      },
    ),
    SEEDED,
  );
  const notNumbers = [
    '',
    ' ',
    '1,200',
    '1 200',
    '0x1F',
    'NaN',
    'Infinity',
    '1e999',
    '--1',
    '1.2.3',
    '$5',
    '.',
    '1e',
    '١٢',
  ];
  expect(notNumbers.filter((text) => parseDecimal(text))).toEqual([]);
});
