#!/usr/bin/env node
import { main } from './cli/main.js';

const GRACE_MS = 3000;

const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.once(signal, () => {
    stop.abort();
    // Something that cannot be interrupted, such as a pipe with no reader, must not hold us.
    setTimeout(() => process.kill(process.pid, signal), GRACE_MS).unref();
  });
}
// A failed write is reported to whoever asked for it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const { stdout, stderr } = process;
const host = { stdin: () => process.stdin, stdout, stderr, signal: stop.signal };
void main(process.argv.slice(2), host).then(async (exitCode) => {
  // An SDK may still hold an idle or stalled socket, so leave as soon as the streams are flushed.
  await Promise.all(
    [stdout, stderr].map((stream) => new Promise((flushed) => stream.write('', flushed))),
  );
  process.exit(exitCode);
});
