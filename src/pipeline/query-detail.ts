import { unique } from '../model/collections.js';
import type { DetailLine } from '../model/detail.js';
import type { Finding } from '../model/finding.js';
import type { Policy } from '../model/policy.js';
import type { Dimension, Question } from '../model/query.js';
import type { SplitLine } from '../model/report-detail.js';
import type { EarlierMonth } from '../model/report.js';
import type { TagAliases } from '../model/tag-aliases.js';
import { listed } from '../model/wording.js';
import {
  fieldOf,
  fineDimensions,
  hasFineFilter,
  isExplorable,
  needsOf,
} from '../postprocess/query/dimensions.js';
import { explorerTerms, untiedFindings } from '../postprocess/query/explored.js';
import type { Piece } from '../postprocess/query/facts.js';
import { unmatchedFindings } from '../postprocess/query/unmatched.js';
import { splitLines } from '../postprocess/split-lines.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';
import { asking } from './query-statements.js';

export interface DetailQuery {
  readonly question: Question;
  readonly sources: readonly Source[];
  readonly offline: boolean;
  readonly policy: Policy;
  readonly aliases: TagAliases | undefined;
}

/** Why a source cannot answer, as far as that is known before it is read. */
export function refusalOf(
  source: Source,
  { question, offline }: Pick<DetailQuery, 'question' | 'offline'>,
): string | undefined {
  const needs = needsOf(question);
  if (needs.length === 0) return undefined;
  if (offline || !(source.details ?? source.explore)) {
    const holder = offline && source.kind !== 'manual' ? 'stored history' : 'it';
    return `${source.name} cannot answer by ${listed(needs)}: ${holder} has only monthly sums by account and service`;
  }
  const beyond = fineDimensions(question).filter((one) =>
    source.details ? !fieldOf(one) : !isExplorable(one),
  );
  if (beyond.length === 0) return undefined;
  return `${source.name} cannot answer by ${listed(beyond)}: that takes ${source.details ? 'Cost Explorer' : 'billing files'}`;
}

/** The rows' lines, split as the question needs by each source that can. */
export async function detailOf(
  months: readonly EarlierMonth[],
  query: DetailQuery,
  context: RunContext,
) {
  const { question } = query;
  const needs = needsOf(question);
  const fieldFor = (need: Dimension | 'day') => (need === 'day' ? need : fieldOf(need));
  const fields = unique(needs.flatMap((need) => fieldFor(need) ?? []));
  const refusals = new Map<string, string>();
  const details = new Map<string, readonly DetailLine[]>();
  const explored = new Map<string, readonly Piece[]>();
  const findings: Finding[] = [];
  const whole = splitLines(months, new Map(), query);

  for (const source of needs.length > 0 ? query.sources : []) {
    const { name } = source;
    const counted = whole.filter((line) => line.source === name);
    const own = unique(counted.map(({ month }) => month));
    const refusal = refusalOf(source, query);
    if (refusal) refusals.set(name, refusal);
    if (refusal || own.length === 0) continue;

    await asking(source, context, async () => {
      if (source.details) {
        const request = { months: own, costType: question.costType, fields };
        const { lines, lacking } = await source.details(request, context);
        const absent = needs.filter((need) => lacking.some((field) => field === fieldFor(need)));
        if (absent.length === 0) details.set(name, lines);
        else
          refusals.set(name, `${name} cannot answer by ${listed(absent)}: it has no such column`);
      } else {
        const answer = await exploredAnswer(source, counted, query, context);
        explored.set(name, answer.pieces);
        findings.push(...answer.findings);
      }
    });
  }
  const lines = details.size > 0 ? splitLines(months, details, query) : whole;
  return { lines, explored, refusals, findings };
}

/** Cost Explorer's answer for the months of `counted`, which is its lines in the sheet. */
async function exploredAnswer(
  source: Source,
  counted: readonly SplitLine[],
  query: DetailQuery,
  context: RunContext,
): Promise<{ pieces: Piece[]; findings: Finding[] }> {
  const { question } = query;
  const months = unique(counted.map(({ month }) => month));
  const [first, last] = [months[0], months.at(-1)];
  if (!source.explore || !first || !last) return { pieces: [], findings: [] };
  const { request, pieceOf, seen } = explorerTerms(question, source.name, counted, query);
  const lines = await source.explore({ ...request, first, last }, context);
  const pieces = lines.filter(({ month }) => months.includes(month)).map(pieceOf);
  const findings = [
    ...untiedFindings(question, pieces, counted),
    ...unmatchedFindings(question, source.name, seen),
  ];
  if (!hasFineFilter(question)) return { pieces, findings };

  // A month with no match may be one that it no longer sees, as after a change of organisation.
  const answered = new Set(pieces.map(({ month }) => month));
  const silent = counted.filter(({ month }) => !answered.has(month));
  const whole: Question = { ...question, groupBy: [], filters: [], daily: false, included: [] };
  const control = await exploredAnswer(source, silent, { ...query, question: whole }, context);
  return { pieces, findings: [...findings, ...control.findings] };
}
