import { unique } from '../../model/collections.js';
import type { Month } from '../../model/month.js';
import { listed } from '../../model/wording.js';
import { formatGoLayout, strayTokens } from './go-layout.js';

export const LONGEST_TITLE = 100;

/** Each placeholder, as a Go layout. */
const PLACEHOLDERS = new Map([
  ['{YYYY}', '2006'],
  ['{YY}', '06'],
  ['{MM}', '01'],
  ['{M}', '1'],
  ['{MMM}', 'Jan'],
  ['{MMMM}', 'January'],
]);
const BRACED = /\{[a-z]+\}/gi;
const LONGEST_MONTH = '2024-09' as Month;

/** With placeholders, everything else is literal. Without, the template is a Go time layout. */
export function tabName(template: string, month: Month): string {
  if (!hasPlaceholders(template)) return formatGoLayout(template, month);
  return template.replace(BRACED, (braced) => {
    const layout = PLACEHOLDERS.get(braced);
    return layout ? formatGoLayout(layout, month) : braced;
  });
}

export const STAGING_PREFIX = 'spendsheet staging ';

export const NAME_EACH_MONTH =
  'Put the month and the year in sheetNameTemplate, as in "Raw Data {MM}/{YYYY}".';

/** Sheets tells titles apart without regard to case. */
export function sameTitle(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** What makes a template unusable, to follow its key's name. */
export function templateFault(template: string): string | undefined {
  const unknown = (template.match(BRACED) ?? []).find((braced) => !PLACEHOLDERS.has(braced));
  if (unknown && hasPlaceholders(template))
    return `has the unknown placeholder ${unknown}. Choose from ${[...PLACEHOLDERS.keys()].join(', ')}.`;
  const names = [LONGEST_MONTH, '2024-12' as Month].map((month) => tabName(template, month));
  return names.some((name) => name.length > LONGEST_TITLE || name.trim() === '')
    ? `must give a tab name of 1 to ${String(LONGEST_TITLE)} characters.`
    : undefined;
}

/** Go's rules turn `FY25` into `FY10`, which its writer will want to hear of. */
export function templateSurprise(template: string, month: Month): string | undefined {
  const stray = hasPlaceholders(template) ? [] : unique(strayTokens(template));
  if (stray.length === 0) return undefined;
  return (
    `sheetNameTemplate gives "${tabName(template, month)}", because a Go layout reads ${listed(stray.map((token) => `"${token}"`))} as part of a date or time. ` +
    'To keep such text as it is, write the month with {YYYY} and {MM}.'
  );
}

/** `{yyyy}` and `{month}` count too: read as a Go layout, they would give every month one tab. */
function hasPlaceholders(template: string): boolean {
  return /\{(?:[ymd]+|month|year)\}/i.test(template);
}
