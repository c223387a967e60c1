import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { explainFileError } from '../disk/file-errors.js';
import { isSafeEndpoint } from '../model/endpoint.js';
import { RunError } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';

export const GOOGLE_TOKEN_URL = 'https://oauth2.googleapis.com/token';

const address = z.string().refine(isSafeEndpoint, 'it must be https, or http on loopback');
const filled = z.string().min(1);

const appSchema = z.object({
  client_id: filled,
  client_secret: filled,
  auth_uri: address.default('https://accounts.google.com/o/oauth2/v2/auth'),
  token_uri: address.default(GOOGLE_TOKEN_URL),
  redirect_uris: z.array(z.string()).default([]),
});

const fileSchema = z.looseObject({
  installed: appSchema.optional(),
  web: appSchema.optional(),
  type: filled.optional(),
  token_uri: address.optional(),
  client_email: filled.optional(),
  client_secret: filled.optional(),
  private_key: filled.optional(),
  refresh_token: filled.optional(),
});

/** Identifies the app only: a person must still consent. */
export interface OauthApp extends z.output<typeof appSchema> {
  readonly kind: 'installed' | 'web';
  readonly path: string;
}

/** Signs in by itself: a service account, gcloud's login, or a federated identity. */
export interface KeyFile {
  readonly kind: 'key';
  readonly path: string;
  readonly json: z.output<typeof fileSchema>;
}

/** The named file, else the one where Google's tools look. Undefined if there is none. */
export async function findCredentials(
  named: string | undefined,
  context: RunContext,
): Promise<OauthApp | KeyFile | undefined> {
  const chosen = [named, process.env.GOOGLE_APPLICATION_CREDENTIALS].find(Boolean);
  if (chosen?.trimStart().startsWith('{')) {
    throw new RunError(
      'the Google credentials must be named by path, but their JSON was given. Save it to a file, and name that.',
    );
  }
  const path = chosen ?? defaultCredentialsPath();
  if (!chosen && !existsSync(path)) return undefined;

  const json = await readCredentials(path);
  const app = json.installed ?? json.web;
  for (const secret of [
    app?.client_secret,
    json.client_secret,
    json.private_key,
    json.refresh_token,
  ])
    if (secret) context.keepSecret(secret);
  if (app) return { ...app, kind: json.installed ? 'installed' : 'web', path };
  if (json.type) return { kind: 'key', path, json };
  throw unusableCredentials(path, 'it is neither an OAuth client nor a key');
}

export function defaultCredentialsPath(): string {
  const { CLOUDSDK_CONFIG, APPDATA = '', HOME = homedir() } = process.env;
  const usual = join(process.platform === 'win32' ? APPDATA : join(HOME, '.config'), 'gcloud');
  return join([CLOUDSDK_CONFIG].find(Boolean) ?? usual, 'application_default_credentials.json');
}

export function unusableCredentials(path: string, why: string): RunError {
  return new RunError(
    `cannot use the Google credentials in ${path}: ${why}. Download the OAuth client or service account key again from the Google Cloud console.`,
  );
}

async function readCredentials(path: string): Promise<KeyFile['json']> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new RunError(`cannot read the Google credentials in ${path}: ${explainFileError(error)}`);
  });
  const result = fileSchema.safeParse(parseSecretJson(bytes));
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw unusableCredentials(
    path,
    issue?.path.length ? `${issue.path.join('.')}: ${issue.message}` : 'it is not a JSON object',
  );
}

/** Undefined for broken JSON, as the parser's own message would quote the secret. */
export function parseSecretJson(bytes: Uint8Array): unknown {
  // PowerShell saves as UTF-16.
  const encoding = bytes[0] === 0xff ? 'utf-16le' : 'utf-8';
  try {
    return JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch {
    return undefined;
  }
}
