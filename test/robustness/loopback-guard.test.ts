import { expect, test } from 'vitest';
import { guarded } from '../support/loopback-guard.cjs';
import { workspace } from '../support/workspace.js';

// The guard wraps a stand-in here, so that no socket is opened even if it is broken.
function attempt(...args) {
  const seen = { connected: false, refused: [] };
  const connect = guarded(
    () => (seen.connected = true),
    (host) => seen.refused.push(host),
  );
  try {
    connect(...args);
  } catch {
    return { ...seen, threw: true };
  }
  return seen;
}

test.each(['localhost', '127.0.0.1', '::1'])('%s is let through', (host) => {
  expect(attempt({ host, port: 80 })).toEqual({ connected: true, refused: [] });
});

test.each(['elsewhere.invalid', '192.0.2.1', '127.0.0.1.invalid'])(
  '%s is refused, however it is passed',
  (host) => {
    for (const args of [[{ host, port: 80 }], [80, host], [[{ host, port: 80 }, null]]]) {
      expect(attempt(...args)).toEqual({ connected: false, refused: [host], threw: true });
    }
  },
);

test('child processes are guarded, and probe no metadata service', async () => {
  const space = workspace({
    'child.cjs': `const { AWS_EC2_METADATA_DISABLED, METADATA_SERVER_DETECTION } = process.env;
console.log(String(require('node:net').Socket.prototype.connect).includes('loopback guard'), AWS_EC2_METADATA_DISABLED, METADATA_SERVER_DETECTION);`,
  });
  expect((await space.spawn([], { script: 'child.cjs' })).stdout).toBe('true true none\n');
});
