import type { Answer } from '../../model/query.js';
import { listed, oneLine } from '../../model/wording.js';

/** `UnblendedCost by service and account, 2024-03 to 2024-08, where team is Data`. */
export function answerHeading({ question, periods }: Answer): string {
  const span = [...new Set([periods[0], periods.at(-1)])].join(' to ');
  const conditions = question.filters.map(
    ({ dimension, negated, values }) =>
      `${dimension} is ${negated ? 'not ' : ''}${values.map((value) => value || 'empty').join(' or ')}`,
  );
  const where = conditions.length > 0 ? `, where ${listed(conditions)}` : '';
  return oneLine(`${question.costType} by ${listed(question.groupBy)}, ${span}${where}`);
}
