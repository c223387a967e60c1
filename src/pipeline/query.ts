import { checkWritable, writeAtomically } from '../disk/atomic-write.js';
import { EXIT, type ExitCode, UsageError } from '../model/errors.js';
import { oneLine } from '../model/wording.js';
import { readQuestion, type Wording } from '../postprocess/query/question.js';
import type { RunContext } from '../runtime/context.js';
import { answerCsv, answerJson } from '../sinks/query/data.js';
import { answerText } from '../sinks/query/text.js';
import { type Display, paidRequestsLine } from '../sinks/summary.js';
import { type AnswerOptions, answerQuestion } from './query-answer.js';
import { loadSetup, type SetupOptions } from './setup.js';

export interface QueryOptions extends SetupOptions, Wording, AnswerOptions {
  readonly format?: 'text' | 'csv' | 'json' | undefined;
  readonly chart?: string | undefined;
  readonly display: Display;
}

/** The `query` command: the answer goes to standard output, and a chart to its file. */
export async function runQuery(options: QueryOptions, context: RunContext): Promise<ExitCode> {
  const { format = 'text', chart } = options;
  if (chart && !/\.(svg|json)$/i.test(chart)) {
    throw new UsageError(
      `--chart ${chart}: end the name in .svg for a picture, or in .json for the Vega-Lite spec.`,
    );
  }
  const setup = await loadSetup(options, context);
  const question = readQuestion(options, setup.sections.tags?.aliases);
  if (chart) await checkWritable(chart);

  try {
    const answer = await answerQuestion(question, setup, options, context);
    if (format === 'text') await context.print(answerText(answer, options.display));
    else await context.print(format === 'csv' ? answerCsv(answer) : answerJson(answer));
    for (const { severity, message } of format === 'csv' ? answer.findings : [])
      context.info(`${severity}: ${oneLine(message)}`);

    if (chart) {
      const { answerChart } = await import('../sinks/query/chart.js');
      await writeAtomically(
        chart,
        await answerChart(answer, /\.svg$/i.test(chart) ? 'svg' : 'spec'),
      );
      context.info(`Wrote ${chart}`);
    }
    return answer.findings.some(({ severity }) => severity === 'error')
      ? EXIT.attention
      : EXIT.done;
  } finally {
    if (context.paidRequests() > 0) context.info(paidRequestsLine(context.paidRequests()));
  }
}
