import { daysIn, type Month, startOf } from '../../model/month.js';

// Statistics, not bookkeeping: this file alone works in floating point. Spend varies in
// proportion to its size, so everything is on a logarithmic scale.

export interface Observation {
  readonly month: Month;
  readonly amount: number;
}

export interface Forecast {
  readonly expected: number;
  /** Between these, a month is within the account's normal swing. */
  readonly low: number;
  readonly high: number;
}

export const LEAST_MONTHS = 3;

/** Keeps the logarithm of an idle month finite. */
const FLOOR = 1;
/** How fast accounts commonly grow a month; a noisy history is not trusted with a steeper trend. */
const COMMON_GROWTH = 0.06;
/** A few months can look calm by luck, so each history is blended with this much of a usual swing. */
const USUAL_SWING = 0.07;
const USUAL_SWING_MONTHS = 2;
/** In standard errors: how far from the others an old month is a spike, and a new one is unusual. */
const SPIKE_DISTANCE = 6.5;
const ALARM_DISTANCE = 3.8;

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Trend {
  readonly swing: number;
  readonly scatter: number;
  valueAt(x: number): number;
  errorAt(x: number): number;
}

/** What `month` should cost, from at least `LEAST_MONTHS` earlier ones. */
export function forecast(history: readonly Observation[], month: Month): Forecast {
  const metered = fitHistory(history, (earlier) => daysIn(month) / daysIn(earlier));
  const flatFee = fitHistory(history, () => 1);
  const trend = flatFee.scatter < metered.scatter / 4 ? flatFee : metered;
  const x = monthNumber(month);
  const amountAt = (distance: number) =>
    Math.max(0, Math.exp(trend.valueAt(x) + distance * trend.errorAt(x)) - FLOOR);
  return { expected: amountAt(0), low: amountAt(-ALARM_DISTANCE), high: amountAt(ALARM_DISTANCE) };
}

function fitHistory(history: readonly Observation[], stretch: (month: Month) => number): Trend {
  let points = history.map(({ month, amount }) => ({
    x: monthNumber(month),
    y: Math.log(Math.max(0, amount) * stretch(month) + FLOOR),
  }));
  const mostSpikes = Math.ceil(points.length / 6);
  for (let spikes = 0; spikes < mostSpikes && points.length >= LEAST_MONTHS; spikes++) {
    points = withoutSpike(points);
  }
  return fitTrend(points);
}

/** Drops the month that the others explain least, if they cannot explain it. */
function withoutSpike(points: Point[]): Point[] {
  const [furthest] = points
    .map((point) => {
      const others = points.filter((other) => other !== point);
      const trend = fitTrend(others);
      return {
        others,
        distance: Math.abs(point.y - trend.valueAt(point.x)) / trend.errorAt(point.x),
      };
    })
    .sort((a, b) => b.distance - a.distance);
  return furthest && furthest.distance > SPIKE_DISTANCE ? furthest.others : points;
}

/** A least-squares line whose slope is pulled towards level as far as the scatter puts it in doubt. */
function fitTrend(points: readonly Point[]): Trend {
  const total = (term: (point: Point) => number) =>
    points.reduce((sum, point) => sum + term(point), 0);
  const meanX = total(({ x }) => x) / points.length;
  const meanY = total(({ y }) => y) / points.length;
  const spreadX = total(({ x }) => (x - meanX) ** 2);
  const rawSlope = total(({ x, y }) => (x - meanX) * (y - meanY)) / spreadX;
  const squaresAround = (slope: number) =>
    total(({ x, y }) => (y - meanY - slope * (x - meanX)) ** 2);

  // Two points always lie on a line, which is no evidence of a trend.
  const doubt = points.length > 2 ? squaresAround(rawSlope) / (points.length - 2) : Infinity;
  const trust = spreadX / (spreadX + doubt / COMMON_GROWTH ** 2);
  const slope = rawSlope * trust;
  const scatter = squaresAround(slope);
  const freedom = points.length - 1 - trust;
  const swing = Math.sqrt(
    (scatter + USUAL_SWING_MONTHS * USUAL_SWING ** 2) / (freedom + USUAL_SWING_MONTHS),
  );
  return {
    swing,
    scatter,
    valueAt: (x) => meanY + slope * (x - meanX),
    errorAt: (x) => swing * Math.sqrt(1 + 1 / points.length + (trust * (x - meanX) ** 2) / spreadX),
  };
}

function monthNumber(month: Month): number {
  const start = startOf(month);
  return start.getUTCFullYear() * 12 + start.getUTCMonth();
}
