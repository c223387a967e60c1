import { RunError } from '../model/errors.js';
import { type Finding, SEVERITIES } from '../model/finding.js';
import type { Month } from '../model/month.js';
import type { Policy } from '../model/policy.js';
import type { Answer, Question } from '../model/query.js';
import type { SourcedStatement } from '../model/statement.js';
import { listed } from '../model/wording.js';
import { buildReport } from '../postprocess/build-report.js';
import { ratesFor } from '../postprocess/convert.js';
import { summarize } from '../postprocess/query/answer.js';
import { calendarOf } from '../postprocess/query/calendar.js';
import { matcher } from '../postprocess/query/dimensions.js';
import { cannotAnswer, factsOf } from '../postprocess/query/facts.js';
import { extrasFinding, sheetFindings, spellingFindings } from '../postprocess/query/remarks.js';
import type { Source } from '../providers/source.js';
import type { RunContext } from '../runtime/context.js';
import { detailOf, refusalOf } from './query-detail.js';
import { coveragesOf, originOf, spanOf, type SpanOptions } from './query-span.js';
import { statementsFor } from './query-statements.js';
import { checkSources } from './reports.js';
import type { Setup } from './setup.js';
import { policyWithTeams } from './teams.js';

export interface AnswerOptions extends SpanOptions {
  /** Every group and subgroup, with none folded. */
  readonly all?: boolean | undefined;
}

/**
 * Builds each month's sheet, so that accounts, teams, sources and rates are the sheet's own, and
 * then splits its lines as far as the question needs.
 */
export async function answerQuestion(
  question: Question,
  setup: Setup,
  options: AnswerOptions,
  context: RunContext,
): Promise<Answer> {
  const { costType, daily } = question;
  const { offline = false } = options;
  const relevant = setup.sources.filter((source) => isRelevant(source, question));
  const sources = relevant.length > 0 ? relevant : setup.sources;
  checkSources({ ...setup, sources }, costType);
  const refusal = (source: Source) => refusalOf(source, { question, offline });
  if (sources.every(refusal)) throw cannotAnswer(sources.flatMap((own) => refusal(own) ?? []));

  const span = await spanOf(question, options, sources, context);
  const { policy } = await policyWithTeams(setup, { offline, dryRun: true }, context);
  const months = [...(span.before ? [span.before] : []), ...span.months];
  const plan = { months, costType, offline, historyDir: setup.historyDir };
  const read = await Promise.all(
    sources.map(async (source) => ({ source, ...(await statementsFor(source, plan, context)) })),
  );
  const statements = read.flatMap(({ source, known }) => {
    // Of two sources for an account, the one that can answer counts.
    const kind = refusal(source) && source.kind !== 'manual' ? 'aggregator' : source.kind;
    return known.map(({ statement }) => ({ ...statement, source: { ...source, kind } }));
  });
  const before = months.filter(
    (month) => month === span.before && hasRates(statements, month, policy),
  );
  const reports = [...before, ...span.months].map((month) =>
    buildReport({
      month,
      costType,
      policy,
      statements: statements.filter((own) => own.month === month),
    }),
  );

  const aliases = setup.sections.tags?.aliases;
  const detail = await detailOf(reports, { question, sources, offline, policy, aliases }, context);
  const byName = new Map(sources.map((source) => [source.name, source]));
  const { facts, findings: placing } = factsOf(question, detail, {
    months: span.months,
    originOf: ({ source: name, provider }) => {
      const source = byName.get(name);
      return source ? originOf(source, provider) : name;
    },
  });

  const coverages = read.flatMap(({ source, known }) =>
    coveragesOf(source, known, { ...detail, daily }),
  );
  const origins = new Set(facts.map(({ origin }) => origin));
  const { calendar, findings: gaps } = calendarOf(
    { ...span, before: before[0] },
    coverages.filter(({ origin }) => origins.size === 0 || origins.has(origin)),
  );
  const absence = absenceOf(read, span.months, { costType, offline });
  const pulled = sources.filter(({ kind }) => kind !== 'manual').length;
  if (calendar.periods.length === 0 || (pulled > 0 && absence.length === pulled))
    throw new RunError(
      absence.map(({ message }) => message).join('\n') || 'no source has those days.',
    );

  const lines = detail.lines.filter(({ month }) => span.months.includes(month));
  const findings = [
    ...absence,
    ...placing,
    ...detail.findings,
    ...sheetFindings(question, reports.slice(before.length)),
    ...statements.flatMap(({ month, lines: own, findings: said }) =>
      span.months.includes(month) && own.length > 0
        ? said.filter(({ severity }) => severity === 'warning')
        : [],
    ),
    ...read.flatMap((own) => own.findings),
    ...spellingFindings(question, lines),
    ...gaps,
    ...extrasFinding(question, lines),
  ];
  return {
    question,
    periods: calendar.periods,
    ...summarize(facts, calendar, options.all ?? false),
    findings: [...new Map(findings.map((own) => [own.message, own])).values()].sort(
      (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
    ),
  };
}

/** A source for clouds that the filters rule out need not be asked, or paid for. */
function isRelevant({ providers }: Source, { filters }: Question): boolean {
  const tests = filters.filter(({ dimension }) => dimension === 'provider').map(matcher);
  return providers?.some((provider) => tests.every((passes) => passes(provider))) ?? true;
}

function hasRates(statements: readonly SourcedStatement[], month: Month, policy: Policy): boolean {
  const lines = statements.flatMap((own) => (own.month === month ? own.lines : []));
  return ratesFor(lines, month, policy).missing.length === 0;
}

/** A finding for each source that has none of the months, since unknown is not zero. */
function absenceOf(
  read: readonly ({ source: Source } & Awaited<ReturnType<typeof statementsFor>>)[],
  months: readonly Month[],
  { costType, offline }: { readonly costType: string; readonly offline: boolean },
): Finding[] {
  return read.flatMap(({ source, known }): Finding[] => {
    const has = known.some(
      ({ statement }) =>
        months.includes(statement.month) && (source.kind !== 'files' || statement.lines.length > 0),
    );
    if (has) return [];
    const said = known.at(-1)?.statement.findings[0]?.message ?? 'Check -month.';
    const message = offline
      ? `${source.name} has no ${costType} stored for ${listed(months, 4)}. Run an export without --offline, or check -month.`
      : `${source.name} has nothing for ${listed(months, 4)}. ${said}`;
    return [{ code: 'source-empty', severity: offline ? 'error' : 'warning', message }];
  });
}
