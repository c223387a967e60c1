import { compareText, groupBy, unique } from '../../model/collections.js';
import { type Decimal, percentOf, plain, sum, sumOf, ZERO } from '../../model/decimal.js';
import { formatMoney, roundMoney } from '../../model/money.js';
import type { CostLine } from '../../model/statement.js';
import { listed } from '../../model/wording.js';

const MOST_SERVICES = 3;
/** Services are named until they account for this share of the change. */
const ENOUGH_EXPLAINED = 0.8;

interface Move {
  readonly service: string;
  readonly amount: Decimal;
}

export interface Change {
  readonly lines: readonly CostLine[];
  /** The lines of each earlier month. */
  readonly history: readonly (readonly CostLine[])[];
  readonly expected: Decimal;
  readonly currency: string;
  /** The row's `Expected` covers more than these lines, so a second such figure would contradict it. */
  readonly isPartOfRow?: boolean;
}

/** `4,000.00 USD (50.0%) above the expected 8,000.00 USD, mainly from X (up 3,900.00 USD)`. */
export function explainChange(change: Change): string {
  const { lines, expected, currency, isPartOfRow } = change;
  const money = (amount: Decimal) => formatMoney({ amount, currency });
  const deviation = roundMoney(sumOf(lines), currency).minus(expected);
  const rose = deviation.gt(0);
  const percent = percentOf(deviation.abs(), expected);
  const size = `${money(deviation.abs())}${percent ? ` (${plain(percent, 1)}%)` : ''}`;
  const headline = isPartOfRow
    ? `${money(sumOf(lines))}, which is ${money(deviation.abs())} ${rose ? 'more' : 'less'} than usual`
    : `${size} ${rose ? 'above' : 'below'} the expected ${money(expected)}`;

  const moves = leadingMoves(change, deviation).map(
    ({ service, amount }) => `${service} (${rose ? 'up' : 'down'} ${money(amount.abs())})`,
  );
  if (moves.length > 0) return `${headline}, mainly from ${listed(moves)}`;
  return lines.length > 0
    ? `${headline}; it is mostly ${largestServices(lines, currency)}`
    : headline;
}

/** `X (3,900.00 USD) and Y (250.00 USD)`. */
export function largestServices(lines: readonly CostLine[], currency: string): string {
  const services = [...byService(lines)].map(([service, amount]) => ({ service, amount }));
  return listed(
    leading(services, sumOf(lines)).map(
      ({ service, amount }) => `${service} (${formatMoney({ amount, currency })})`,
    ),
  );
}

/** Each service is expected to keep its usual share of the account. */
function leadingMoves({ lines, history, expected }: Change, deviation: Decimal): Move[] {
  const now = byService(lines);
  const months = history.filter((month) => sumOf(month).gt(0)).map(byService);
  const services = unique([now, ...months].flatMap((month) => [...month.keys()]));
  const totals = months.map((month) => sum(month.values()));
  const usual = services.map((service) => ({
    service,
    amount: median(
      months.map((month, index) => (month.get(service) ?? ZERO).div(totals[index] ?? 1)),
    ),
  }));
  const whole = sumOf(usual);
  if (whole.lte(0)) return [];
  const moves = usual.map(({ service, amount: share }) => ({
    service,
    amount: (now.get(service) ?? ZERO).minus(expected.times(share).div(whole)),
  }));
  return leading(moves, deviation);
}

/** The largest moves in the direction of `change`, until they explain most of it. */
function leading(moves: readonly Move[], change: Decimal): Move[] {
  const ranked = moves
    .filter(({ amount }) => amount.times(change).gt(0))
    .sort((a, b) => b.amount.abs().cmp(a.amount.abs()) || compareText(a.service, b.service))
    .slice(0, MOST_SERVICES);
  const enough = change.abs().times(ENOUGH_EXPLAINED);
  return ranked.filter((_, index) => sumOf(ranked.slice(0, index)).abs().lt(enough));
}

function byService(lines: readonly CostLine[]): Map<string, Decimal> {
  return new Map(
    [...groupBy(lines, (line) => line.service)].map(([service, own]) => [service, sumOf(own)]),
  );
}

function median(values: readonly Decimal[]): Decimal {
  const sorted = values.toSorted((a, b) => a.cmp(b));
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] ?? ZERO).plus(sorted[Math.ceil(middle)] ?? ZERO).div(2);
}
