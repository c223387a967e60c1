import { oneLine } from '../model/wording.js';
import type { OutputStream } from './host.js';

export interface Log {
  readonly line: (text: string) => void;
  readonly showProgress: (steps: readonly string[]) => void;
  /** Ends the progress display for good. */
  close(): void;
}

/** A spinner under the messages on a terminal; plain lines anywhere else. */
export async function createLog(stream: OutputStream): Promise<Log> {
  const animated = stream.isTTY && stream.columns && !process.env.CI && process.env.TERM !== 'dumb';
  let spinner = animated
    ? (await import('ora')).default({ stream, discardStdin: false, hideCursor: false })
    : undefined;
  return {
    line(text) {
      spinner?.clear();
      stream.write(`${text}\n`);
    },
    showProgress(steps) {
      if (!spinner) return;
      spinner.text = oneLine(steps.join(', '));
      if (steps.length === 0) spinner.stop();
      else if (!spinner.isSpinning) spinner.start();
    },
    close() {
      spinner?.stop();
      spinner = undefined;
    },
  };
}
