import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';
import { messageOf } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';

/** The link has been printed, so a browser that will not start is no failure. */
export async function openBrowser(link: string, context: RunContext): Promise<void> {
  const [browser = ''] = (process.env.BROWSER ?? '').trim().split(delimiter);
  if (browser === 'none') return;
  const giveUp = (error: unknown) => {
    context.info(`The browser did not start (${messageOf(error)}). Open the link yourself.`);
  };
  try {
    const child = browser ? start(browser, link) : await (await import('open')).default(link);
    child.on('error', giveUp).unref();
  } catch (error) {
    giveUp(error);
  }
}

/** `BROWSER` is a program, perhaps with arguments, among which `%s` stands for the link. */
function start(browser: string, link: string): ChildProcess {
  const [program = browser, ...words] = existsSync(browser) ? [browser] : browser.split(/\s+/);
  const template = words.some((word) => word.includes('%s')) ? words : [...words, '%s'];
  const args = template.map((word) => word.replace('%s', () => link));
  return spawn(program, args, { stdio: 'ignore', detached: true });
}
