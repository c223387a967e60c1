import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const GUARD = fileURLToPath(new URL('loopback-guard.cjs', import.meta.url));

/** An environment with fake credentials, no real ones, no metadata probes, and the loopback guard. */
export function sealedEnv(home) {
  return {
    PATH: process.env.PATH,
    HOME: home,
    XDG_CACHE_HOME: join(home, '.cache'),
    CI: 'true',
    NODE_OPTIONS: `--require ${JSON.stringify(GUARD)}`,
    LOOPBACK_GUARD_LOG: join(home, 'refused-connections.log'),
    AWS_ACCESS_KEY_ID: 'AKIAFAKEFAKEFAKEFAKE',
    AWS_SECRET_ACCESS_KEY: 'fake-secret-access-key',
    AWS_EC2_METADATA_DISABLED: 'true',
    METADATA_SERVER_DETECTION: 'none',
  };
}
