import { groupBy, unique } from '../../model/collections.js';
import type { Finding } from '../../model/finding.js';
import { largestFirst, named, sumsBy } from '../../model/leading.js';
import { formatTotals } from '../../model/money.js';
import { EXTRAS, keyOf, type Question } from '../../model/query.js';
import type { SplitLine } from '../../model/report-detail.js';
import type { Report } from '../../model/report.js';
import { count, listed } from '../../model/wording.js';
import {
  extraOf,
  fineDimensions,
  hasFineFilter,
  labelOf,
  lineFilter,
  matcher,
  valueOf,
} from './dimensions.js';
import { MOST_HINTS } from './unmatched.js';

/** Warnings that the total itself may be off. */
const DOUBTS = ['may-count-twice', 'sources-disagree'];
const EXTRA_NAMES = { credits: 'credits', tax: 'tax', discounts: 'negotiated discounts' } as const;

/** Says which charges are left out, with their amounts where `lines` can tell them. */
export function extrasFinding(question: Question, lines: readonly SplitLine[]): Finding[] {
  const excluded = EXTRAS.filter((extra) => !question.included.includes(extra));
  if (excluded.length === 0) return [];
  const isExact =
    !question.daily && (!hasFineFilter(question) || lines.every(({ split }) => split));
  const byExtra = groupBy(isExact ? lines.filter(lineFilter(question.filters)) : [], (line) =>
    extraOf(line.charge),
  );
  const parts = excluded.map((extra) => {
    const own = byExtra.get(extra);
    return EXTRA_NAMES[extra] + (own ? ` (${formatTotals(own)})` : '');
  });
  const netted = question.costType.startsWith('Net') && excluded.includes('discounts');
  const message =
    `Leaves out ${listed(parts)}. To count them, add --include ${excluded.join(',')}.` +
    (netted ? ` ${question.costType} already has most discounts taken off its usage.` : '');
  return [{ code: 'charges-left-out', severity: 'note', message }];
}

/** What the sheet would say of these months that bears on the figures. */
export function sheetFindings(question: Question, reports: readonly Report[]): Finding[] {
  const findings = reports.flatMap(({ month, findings: own }) =>
    own
      .filter(
        ({ severity, code }) =>
          severity === 'error' || (severity === 'warning' && DOUBTS.includes(code)),
      )
      .map((finding): Finding => ({ ...finding, message: `${month}: ${finding.message}` })),
  );
  const note = (code: string, message: string) =>
    findings.push({ code, severity: 'note', message });

  const provisional = reports.filter(({ rows }) =>
    rows.some(({ status, lines }) => status === 'provisional' && lines.length > 0),
  );
  if (provisional.length > 0)
    note(
      'provisional',
      `Provisional, and may still change: ${listed(
        provisional.map(({ month }) => month),
        4,
      )}.`,
    );

  const leftOut = reports.flatMap((report) => report.leftOut);
  const accounts = unique(leftOut.map(({ provider, accountId }) => `${provider} ${accountId}`));
  if (leftOut.length > 0) {
    note(
      'accounts-left-out',
      `As in the sheet, ${formatTotals(leftOut)} in ${count(accounts.length, 'unlisted account')} is not counted. To count it, set report.unlisted to include.`,
    );
  }

  const keys = [...question.groupBy, ...question.filters.map(({ dimension }) => dimension)];
  if (
    keys.includes('team') &&
    reports.some(({ teams }) => teams.some(({ shared }) => !shared.eq(0)))
  )
    note(
      'shared-not-split',
      'A shared account counts under the team that lists it, and is not split.',
    );
  return findings;
}

/** A misspelt tag or value would otherwise pass for no spend, so this says what there is. */
export function spellingFindings(question: Question, lines: readonly SplitLine[]): Finding[] {
  const keys = unique(lines.flatMap(({ tags }) => [...(tags?.keys() ?? [])])).sort();
  const absentTags = fineDimensions(question)
    .flatMap((dimension) => keyOf(dimension, 'tag') ?? [])
    .filter((key) => lines.some(({ split }) => split) && !keys.includes(key));
  const tagHints = absentTags.map((key) => {
    const near = keys.filter((own) => own.toLowerCase().includes(key.toLowerCase()));
    const others = listed(near.length > 0 ? near : keys, MOST_HINTS) || 'none';
    return `No line in the files has the tag ${key}. They have ${others}.`;
  });

  const valueHints = question.filters.flatMap(({ dimension, values }) => {
    const known = lines.map((line) => ({
      line,
      value: valueOf(line, dimension),
      amount: line.amount,
    }));
    if (known.length === 0 || known.some(({ value }) => value === undefined)) return [];
    const unmatched = values.filter((wanted) => {
      const passes = matcher({ dimension, values: [wanted], negated: false });
      return !known.some(({ line, value }) => passes(value ?? '', line));
    });
    if (unmatched.length === 0) return [];
    const largest = largestFirst(named(sumsBy(known, ({ value }) => labelOf(dimension, value))));
    const names = listed(
      largest.map(({ name }) => name),
      MOST_HINTS,
    );
    return `No ${dimension} matches ${listed(unmatched)}. The largest are ${names}.`;
  });
  return [...tagHints, ...valueHints].map((message) => ({
    code: 'nothing-matches',
    severity: 'warning',
    message,
  }));
}
