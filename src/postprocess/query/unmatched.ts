import type { Finding } from '../../model/finding.js';
import type { Dimension, Question } from '../../model/query.js';
import { listed } from '../../model/wording.js';
import { fineDimensions, labelOf, matcher } from './dimensions.js';

export const MOST_HINTS = 6;

/** Cost Explorer takes any tag, category or value without complaint, so a slip must be told here. */
export function unmatchedFindings(
  question: Question,
  source: string,
  seen: ReadonlyMap<Dimension, ReadonlySet<string>>,
): Finding[] {
  const hints = fineDimensions(question).flatMap((dimension) => {
    const values = [...(seen.get(dimension) ?? [])];
    if (values.length === 0) return [];
    if (dimension.includes(':') && !values.some(Boolean)) {
      const remedy = dimension.startsWith('tag:')
        ? 'Check its spelling and letter case, and that it is activated as a cost allocation tag.'
        : 'Check its spelling and letter case.';
      return `None of this spend in ${source} has a value for ${dimension}. ${remedy}`;
    }
    const unmatched = question.filters
      .flatMap((filter) => (filter.dimension === dimension ? filter.values : []))
      .filter((wanted) => {
        const passes = matcher({ dimension, values: [wanted], negated: false });
        return wanted !== '' && !values.some((value) => passes(value));
      });
    if (unmatched.length === 0) return [];
    const names = listed(values.map((value) => labelOf(dimension, value)).sort(), MOST_HINTS);
    return `In ${source}, no ${dimension} matches ${listed(unmatched)}. It has ${names}.`;
  });
  return hints.map((message) => ({ code: 'nothing-matches', severity: 'warning', message }));
}
