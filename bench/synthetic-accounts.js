// Seeded accounts with six months of history and a seventh to judge.
import { seededRandom } from '../scripts/seeded-random.js';

const HISTORY = 6;
/** A change under the default min_amount never alarms by design, so a real one is at least this. */
const LEAST_REAL_CHANGE = 150;

export function syntheticAccounts(seed, count) {
  const random = seededRandom(seed);
  // Each seed judges another calendar month, so 28- to 31-day months all occur.
  const months = Array.from({ length: HISTORY + 1 }, (_, index) => {
    const end = new Date(Date.UTC(2022, (seed % 12) + index + 1, 0));
    return { month: end.toISOString().slice(0, 7), days: end.getUTCDate() };
  });
  const accounts = Array.from({ length: count }, (_, index) => ({
    id: `account-${index}`,
    ...account(random, months),
  }));
  return { months: months.map(({ month }) => month), accounts };
}

function account(random, months) {
  const level = 5 * 20_000 ** random.next();
  const noise = random.between(0.02, 0.25);
  const growth = random.next() < 0.3 ? random.between(0, 0.15) : 0;
  const weights = Array.from({ length: 2 + Math.floor(random.next() * 6) }, () =>
    Math.exp(random.normal()),
  );
  const anyService = () => Math.floor(random.next() * weights.length);

  const spend = months.map(({ days }, index) => {
    const total =
      level * (days / 30) * (1 + growth) ** (index - HISTORY) * Math.exp(noise * random.normal());
    // The services also swing against each other.
    const mix = weights.map((weight) => weight * Math.exp(noise * random.normal()));
    return mix.map((share) => (total * share) / totalOf(mix));
  });
  if (random.next() < 0.2) {
    const month = spend[Math.floor(random.next() * HISTORY)];
    month[anyService()] += totalOf(month) * random.between(0.5, 3);
  }
  if (random.next() >= 0.1) return { spend };

  // Five to ten times the account's own noise, and at least 40%.
  const factor = Math.max(1.4, Math.exp(noise * random.between(5, 10)));
  const now = spend[HISTORY];
  let drop = totalOf(now) * (1 - 1 / factor);
  if (random.next() < 0.5 || drop < LEAST_REAL_CHANGE) {
    const cause = anyService();
    now[cause] += Math.max(LEAST_REAL_CHANGE, totalOf(now) * (factor - 1));
    return { spend, change: 'high', cause };
  }
  const largestFirst = [...now.keys()].sort((a, b) => now[b] - now[a]);
  for (const service of largestFirst) {
    const cut = Math.min(now[service], drop);
    now[service] -= cut;
    drop -= cut;
  }
  return { spend, change: 'low', cause: largestFirst[0] };
}

export function totalOf(amounts) {
  return amounts.reduce((total, amount) => total + amount, 0);
}
