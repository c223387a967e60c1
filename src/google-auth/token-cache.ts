import { mkdir, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import type { Credentials } from 'google-auth-library';
import { z } from 'zod';
import { writeAtomically } from '../disk/atomic-write.js';
import { explainFileError } from '../disk/file-errors.js';
import { codeOf, messageOf, RunError } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';
import type { OauthSettings } from './config.js';
import { parseSecretJson } from './credentials.js';

// Go's oauth2.Token, which costpuller reads and writes. It ignores `scope`, and drops it on saving.
const cacheSchema = z
  .object({
    access_token: z.string().optional(),
    token_type: z.string().optional(),
    refresh_token: z.string().optional(),
    expiry: z.string().optional(),
    scope: z.string().optional(),
  })
  .refine((token) => Boolean(token.access_token) || Boolean(token.refresh_token));

const LONG_AGO_MS = 1;

export function tokenCacheFile(oauth: OauthSettings | undefined): string {
  const folder = oauth?.tokenCachePath ?? 'gcloud';
  return join(isAbsolute(folder) ? '' : userCacheFolder(), folder, 'costpuller_token.json');
}

/** As Go's `os.UserCacheDir` finds it. */
function userCacheFolder(): string {
  const { XDG_CACHE_HOME = '', LOCALAPPDATA, HOME = homedir() } = process.env;
  if (process.platform === 'win32') return LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  if (process.platform === 'darwin') return join(HOME, 'Library', 'Caches');
  return isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(HOME, '.cache');
}

export async function readToken(
  path: string,
  context: RunContext,
): Promise<Credentials | undefined> {
  const bytes = await readFile(path).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw new RunError(`cannot read the Google sign-in in ${path}: ${explainFileError(error)}`);
  });
  if (!bytes) return undefined;
  const { data } = cacheSchema.safeParse(parseSecretJson(bytes));
  if (!data) {
    context.info(`warning: ${path} holds no Google sign-in that can be read, so it is ignored.`);
    return undefined;
  }
  const { expiry = '', ...token } = data;
  keepTokensSecret(token, context);
  // Go writes the year 1 for "no expiry". Such a token is renewed, if it can be, and not trusted.
  const expiryMs = Date.parse(expiry);
  if (expiryMs > 0) return { ...token, expiry_date: expiryMs };
  return token.refresh_token ? { ...token, expiry_date: LONG_AGO_MS } : token;
}

/** A cache that cannot be written costs a consent next time, so it does not stop this run. */
export async function saveToken(
  path: string,
  token: Credentials,
  context: RunContext,
): Promise<void> {
  const content = {
    access_token: token.access_token,
    token_type: token.token_type ?? 'Bearer',
    refresh_token: token.refresh_token ?? undefined,
    expiry: token.expiry_date ? new Date(token.expiry_date).toISOString() : undefined,
    scope: token.scope,
  };
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeAtomically(path, `${JSON.stringify(content)}\n`, 0o600);
  } catch (error) {
    context.info(
      `warning: the Google sign-in was not saved (${messageOf(error)}). Set oauth.tokenCachePath to a folder that you can write to.`,
    );
  }
}

export function keepTokensSecret(token: Credentials, context: RunContext): void {
  for (const secret of [token.access_token, token.refresh_token, token.id_token])
    if (secret) context.keepSecret(secret);
}
