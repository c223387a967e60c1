import { explainFileError } from '../disk/file-errors.js';
import { EXIT, type ExitCode, messageOf, RunError, UsageError } from '../model/errors.js';
import { oneLine } from '../model/wording.js';
import { createContext } from '../runtime/create-context.js';
import type { Display } from '../sinks/summary.js';
import type { Host, OutputStream } from './host.js';
import type { CommonFlags, Job } from './job.js';
import { createLog } from './log.js';

const WIDEST_TEXT = 110;

export async function runJob(host: Host, flags: CommonFlags, job: Job): Promise<ExitCode> {
  const log = await createLog(host.stderr);
  // Work that a failed job leaves behind must stop too.
  const finished = new AbortController();
  const context = createContext({
    signal: AbortSignal.any([host.signal, finished.signal]),
    now: host.now,
    sleep: host.sleep,
    debug: flags.debug,
    timeoutMs: flags.timeout && flags.timeout * 1000,
    interactive: !process.env.CI && host.stderr.isTTY === true && host.stdin().isTTY === true,
    log: log.line,
    showProgress: log.showProgress,
    print: (text) => print(host.stdout, text),
  });
  try {
    return await job(context, {
      host,
      stdout: displayOf(host.stdout),
      stderr: displayOf(host.stderr),
    });
  } catch (error) {
    log.close();
    if (host.signal.aborted) {
      context.info('Stopped. No output was left half written.');
      return EXIT.interrupted;
    }
    const message = messageOf(error).split('\n').map(oneLine).join('\n');
    if (error instanceof RunError) context.info(`error: ${message}`);
    else
      context.info(
        `error: ${message}\nThis is a fault in spendsheet. Please report it, with the output of the same command under -debug.`,
      );
    if (!(error instanceof RunError) && error instanceof Error) context.debug(error.stack ?? '');
    return error instanceof UsageError ? EXIT.usage : EXIT.failed;
  } finally {
    finished.abort();
    log.close();
  }
}

function displayOf({ isTTY = false, columns }: OutputStream): Display {
  return {
    color: isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
    width: isTTY && columns ? Math.min(columns, WIDEST_TEXT) : Infinity,
  };
}

function print(stream: OutputStream, text: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(text, (error) => {
      if (error)
        reject(new RunError(`cannot write to standard output: ${explainFileError(error)}`));
      else resolve();
    });
  });
}
