// Scores the default settings on synthetic accounts, beside two common rules.
import { decimal } from '../dist/model/decimal.js';
import { DEFAULT_POLICY } from '../dist/model/policy.js';
import { buildReport } from '../dist/postprocess/build-report.js';
import { syntheticAccounts, totalOf } from './synthetic-accounts.js';
import { target } from './target.js';

// Tune on the first set only (--tuning); report on the second.
const FIRST_SEED = process.argv.includes('--tuning') ? 1 : 1001;
const [SEEDS, ACCOUNTS] = [12, 1000];
const FLOOR = DEFAULT_POLICY.minAmount.toNumber();

function judged(seed) {
  const { months, accounts } = syntheticAccounts(seed, ACCOUNTS);
  const source = { name: 'synthetic', kind: 'api' };
  const statements = months.map((month, index) => {
    const lines = accounts.flatMap(({ id, spend }) =>
      spend[index].map((amount, service) => ({
        provider: 'Synthetic',
        accountId: id,
        service: `service-${service}`,
        charge: 'usage',
        amount: decimal(amount.toFixed(6)),
        currency: 'USD',
      })),
    );
    return { source, month, lines, settled: true, findings: [] };
  });
  const { rows } = buildReport({
    month: months.at(-1),
    costType: 'UnblendedCost',
    policy: DEFAULT_POLICY,
    statements: statements.slice(-1),
    earlier: statements.slice(0, -1),
  });
  const byId = new Map(rows.map(({ accountId, flag, note }) => [accountId, { flag, note }]));
  return accounts.map((account) => ({
    ...account,
    totals: account.spend.map(totalOf),
    row: byId.get(account.id),
  }));
}

const direction = (now, usual) => (now > usual ? 'high' : 'low');
// The common rules get the same floor on the amount, which only helps them.
const RULES = {
  spendsheet: ({ row }) => row.flag,
  'above 1.33 times the mean': ({ totals }) => {
    const [now, mean] = [totals.at(-1), totalOf(totals.slice(0, -1)) / (totals.length - 1)];
    return now > 1.33 * mean && now - mean >= FLOOR ? 'high' : undefined;
  },
  '30% on last month': ({ totals }) => {
    const [last, now] = totals.slice(-2);
    return Math.abs(now - last) > Math.max(0.3 * last, FLOOR) ? direction(now, last) : undefined;
  },
};

const accounts = Array.from({ length: SEEDS }, (_, index) => judged(FIRST_SEED + index)).flat();
const changed = accounts.filter(({ change }) => change);
console.log(
  `${accounts.length} synthetic accounts, ${changed.length} with a real change; seeds from ${FIRST_SEED}`,
);
const scores = Object.entries(RULES).map(([name, rule]) => {
  const hits = changed.filter((account) => rule(account) === account.change);
  const [precision, recall] = [
    hits.length / accounts.filter(rule).length,
    hits.length / changed.length,
  ];
  const f1 = (2 * precision * recall) / (precision + recall);
  console.log(
    `${name.padEnd(28)} precision ${precision.toFixed(3)}  recall ${recall.toFixed(3)}  F1 ${f1.toFixed(3)}`,
  );
  return { f1, hits };
});

const [{ f1, hits }] = scores;
const named =
  hits.filter(({ row, cause }) => /service-\d+/.exec(row.note)?.[0] === `service-${cause}`).length /
  hits.length;
target(`F1 ${f1.toFixed(3)}`, 'at least 0.90', f1 >= 0.9);
target(
  `the right service is named first in ${(named * 100).toFixed(1)}% of true alarms`,
  'at least 95%',
  named >= 0.95,
);
