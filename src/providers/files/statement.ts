import { groupBy } from '../../model/collections.js';
import { sumOf } from '../../model/decimal.js';
import type { DetailField, DetailLine } from '../../model/detail.js';
import type { Finding } from '../../model/finding.js';
import { totalsByCurrency } from '../../model/money.js';
import { addMonths, endedDaysAgo, lastDay, type Month } from '../../model/month.js';
import type { CostLine, Statement } from '../../model/statement.js';
import { listed } from '../../model/wording.js';
import { finding, type NamedPortion } from './contents.js';

/** Support fees, tax and corrections reach the clouds' exports in a month's first days. */
const SETTLING_DAYS = 10;

function costLine(line: DetailLine): CostLine {
  const {
    provider,
    accountId,
    accountName,
    payerId,
    costCenter,
    service,
    serviceCode,
    serviceCategory,
  } = line;
  const { charge, currency, amount } = line;
  return {
    provider,
    accountId,
    accountName,
    payerId,
    costCenter,
    service,
    serviceCode,
    serviceCategory,
    charge,
    currency,
    amount,
  };
}

/** One line for all that differ in nothing but their amount. */
function merged<Line extends CostLine>(lines: readonly Line[]): Line[] {
  const keyOf = (line: Line) => {
    let key = '';
    for (const name in line) {
      const value = line[name];
      if (name !== 'amount')
        key += `${name}=${value instanceof Map ? JSON.stringify([...value]) : String(value)}\0`;
    }
    return key;
  };
  return [...groupBy(lines, keyOf).values()].map((same) =>
    same.length === 1 ? same[0] : { ...same[0], amount: sumOf(same) },
  );
}

/** The lines with these fields and no others. Negative ones stay apart, so as to hide no usage. */
export function detailLines(
  lines: readonly DetailLine[],
  fields: readonly DetailField[],
): DetailLine[] {
  const narrowed = lines.map((line) => ({
    month: line.month,
    ...costLine(line),
    ...(fields.includes('tags') && line.snakeCaseTags && { snakeCaseTags: true }),
    ...Object.fromEntries(
      fields.flatMap((field) => (line[field] === undefined ? [] : [[field, line[field]]])),
    ),
  }));
  return [...groupBy(narrowed, ({ amount }) => amount.lt(0)).values()].flatMap(merged);
}

export function statementOf(
  month: Month,
  portions: readonly NamedPortion[],
  now: Date,
  more: readonly Finding[] = [],
): Statement {
  const stating = portions.filter(({ totals }) => totals);
  const early = endedDaysAgo(month, 0, now) ? endingEarly(month, portions) : [];
  const findings = [...more, ...portions.flatMap((own) => own.findings), ...early];
  return {
    month,
    lines: merged(portions.flatMap(({ lines }) => lines.map(costLine))),
    control:
      stating.length === 0
        ? undefined
        : {
            totals: totalsByCurrency(stating.flatMap(({ totals }) => totals ?? [])),
            uncovered: totalsByCurrency(
              portions.flatMap(({ totals, lines, uncovered = [] }) => (totals ? uncovered : lines)),
            ),
          },
    settled:
      early.length === 0 &&
      [...groupBy(portions, ({ name }) => name).values()].every((parts) =>
        parts.some(({ invoiced }) => invoiced)
          ? endedDaysAgo(month, 0, now)
          : parts.every(({ invoiced }) => invoiced === undefined) &&
            endedDaysAgo(month, SETTLING_DAYS, now),
      ),
    findings: [...new Map(findings.map((own) => [own.message, own])).values()],
  };
}

/** An export of the month to date must not pass for the month. */
function endingEarly(month: Month, portions: readonly NamedPortion[]): Finding[] {
  const keysOf = ({ name, lines }: NamedPortion) => [
    name,
    ...lines.map((line) => `${line.provider}\n${line.accountId}`),
  ];
  const reaches = new Map<string, string>();
  for (const portion of portions) {
    const reach = portion.invoiced ? lastDay(month) : (portion.reach ?? '');
    for (const key of keysOf(portion))
      if (reach > (reaches.get(key) ?? '')) reaches.set(key, reach);
  }
  const furthest = portions.filter(
    (portion) =>
      portion.reach &&
      portion.reach < lastDay(month) &&
      keysOf(portion).every((key) => reaches.get(key) === portion.reach),
  );
  return [...groupBy(furthest, ({ name }) => name).values()].map(([{ name, reach = '' }]) =>
    finding(
      'files-end-early',
      'warning',
      `${name} has no usage after ${reach}, so ${month} may be incomplete. Unless nothing was used since, get a later export.`,
    ),
  );
}

/** `2024-01 to 2024-03 and 2024-08`. */
export function listMonths(months: readonly Month[]): string {
  const firsts = months.filter((month) => !months.includes(addMonths(month, -1)));
  const lasts = months.filter((month) => !months.includes(addMonths(month, 1)));
  return listed(
    firsts.map((first, place) =>
      first === lasts[place] ? first : `${first} to ${lasts[place] ?? ''}`,
    ),
    12,
  );
}

export function emptyStatement(
  month: Month,
  held: readonly Month[],
  where: string,
  more: readonly Finding[] = [],
): Statement {
  const message =
    held.length > 0
      ? `There are no charges for ${month} in ${where}, only for ${listMonths(held)}. Check -month, or add that month's export.`
      : `There are no charges for ${month}, or for any other month, in ${where}. Check that it is the right export.`;
  return {
    month,
    lines: [],
    settled: false,
    findings: [finding('month-not-in-files', 'warning', message), ...more],
  };
}
