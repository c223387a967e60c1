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

/** Keeps both ends, since resource ids differ at the last. */
export function shortened(name: string, longest: number): string {
  const letters = Array.from(oneLine(name));
  if (letters.length <= longest) return name;
  const head = Math.floor(longest / 2);
  return [...letters.slice(0, head), '…', ...letters.slice(head + 1 - longest)].join('');
}
