import colors from 'picocolors';
import type { Display } from './summary.js';
import { wrap } from './text-table.js';

export interface CheckResult {
  readonly subject: string;
  readonly state: 'passed' | 'warning' | 'failed';
  /** What was seen; for a fault, with its fix. */
  readonly text: string;
}

/** A line for each check, with a mark that does not depend on colour. */
export function checklist(results: readonly CheckResult[], { color, width }: Display): string {
  const { green, yellow, red } = colors.createColors(color);
  const marks = { passed: green('✓'), warning: yellow('!'), failed: red('✗') };
  const margin = Math.max(...results.map(({ subject }) => subject.length)) + 2;
  return results
    .flatMap(({ subject, state, text }) =>
      wrap(text, width - margin - 2).map((line, index) =>
        index === 0
          ? `${marks[state]} ${subject.padEnd(margin)}${line}\n`
          : `${' '.repeat(margin + 2)}${line}\n`,
      ),
    )
    .join('');
}
