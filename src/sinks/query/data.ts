import { type Decimal, plain } from '../../model/decimal.js';
import { minorPlaces } from '../../model/money.js';
import type { Answer, AnswerRow, Figures, PeriodCost, Ranking } from '../../model/query.js';
import { tableOf, textField } from '../../model/table.js';
import { COST_FIELD, CURRENCY_FIELD } from '../bi-fields.js';
import { toCsv } from '../csv.js';

const FORMAT_VERSION = 1;
const AVERAGE_EXTRA_PLACES = 4;

/** A row for each period and group, with none folded, so that a pivot table adds up. */
export function answerCsv({ question: { groupBy }, rows }: Answer): string {
  return toCsv(
    tableOf('Query', rows, [
      textField('Period', (row) => row.period),
      ...groupBy.map((dimension, index) =>
        textField<AnswerRow>(dimension, (row) => row.names[index]),
      ),
      ...(groupBy.includes('account')
        ? [textField<AnswerRow>('Account ID', (row) => row.accountId)]
        : []),
      COST_FIELD,
      CURRENCY_FIELD,
    ]),
  );
}

/** Amounts are decimal strings, and whatever is unknown is null. */
export function answerJson({ question, periods, currencies, findings }: Answer): string {
  const document = {
    formatVersion: FORMAT_VERSION,
    costType: question.costType,
    granularity: question.daily ? 'daily' : 'monthly',
    groupBy: question.groupBy,
    filters: question.filters,
    included: question.included,
    periods,
    currencies: currencies.map(({ currency, total, groups }) => {
      const entry = (figures: Figures) => figuresEntry(figures, currency);
      const restOf = ({ rest }: Ranking<unknown>) => rest && { count: rest.count, ...entry(rest) };
      return {
        currency: currency || undefined,
        ...entry(total),
        groups: groups.shown.map((group) => ({
          name: group.name,
          ...entry(group),
          subgroups: group.subgroups.shown.map((own) => ({ name: own.name, ...entry(own) })),
          rest: restOf(group.subgroups),
        })),
        rest: restOf(groups),
      };
    }),
    findings: findings.map(({ code, severity, message }) => ({ code, severity, message })),
  };
  return `${JSON.stringify(document, (_, value: unknown) => value ?? null, 2)}\n`;
}

function figuresEntry(figures: Figures, currency: string) {
  const { amount, costs, average, trend, stable, highest, lowest, change } = figures;
  const text = (value: Decimal | undefined, places?: number) => value && plain(value, places);
  const cost = (own: PeriodCost | undefined) =>
    own && { period: own.period, cost: text(own.amount) };
  return {
    total: text(amount),
    costs: costs.map((own) => text(own)),
    average: text(average, minorPlaces(currency) + AVERAGE_EXTRA_PLACES),
    trend: trend && (stable ? 'stable' : trend.gt(0) ? 'rising' : 'falling'),
    trendPercent: text(trend, 2),
    highest: cost(highest),
    lowest: cost(lowest),
    change: change && {
      period: change.period,
      before: change.before,
      amount: text(change.amount),
      percent: text(change.percent, 1),
    },
  };
}
