import { type AuthClient, GoogleAuth } from 'google-auth-library';
import { messageOf, RunError } from '../model/errors.js';
import type { RunContext } from '../runtime/context.js';
import { defaultCredentialsPath, type KeyFile, unusableCredentials } from './credentials.js';
import type { SignIn, SignInRequest } from './request.js';
import { governed, SignInRefused, tokenRequest } from './token-requests.js';

/** With a key file or, without one, as the Google Cloud machine that the run is on. */
export async function signInUnattended(
  file: KeyFile | undefined,
  { scopes, label }: SignInRequest,
  context: RunContext,
): Promise<SignIn> {
  // Without a project, the library would run gcloud to find one.
  const auth = new GoogleAuth({ scopes: [...scopes], projectId: 'unused' });
  const client = file ? fromKeyFile(auth, file) : await fromMachine(auth);
  governed(client, file?.json.token_uri, context);
  const identity = identityOf(file);
  try {
    const { token } = await tokenRequest(label, context, () => client.getAccessToken());
    if (token) context.keepSecret(token);
  } catch (error) {
    if (!(error instanceof SignInRefused)) throw error;
    const remedy =
      file?.json.type === 'authorized_user'
        ? 'Run gcloud auth application-default login again.'
        : "Check that the key and its account still exist, and that this computer's clock is right.";
    throw new RunError(`Google refused to sign in ${identity} (${error.message}). ${remedy}`);
  }
  return { client, identity };
}

function fromKeyFile(auth: GoogleAuth, { path, json }: KeyFile): AuthClient {
  try {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- It warns of files from strangers; this one is the user's own.
    const client = auth.fromJSON(json);
    const quotaProject = process.env.GOOGLE_CLOUD_QUOTA_PROJECT;
    if (quotaProject) client.quotaProjectId = quotaProject;
    return client;
  } catch (error) {
    throw unusableCredentials(path, messageOf(error));
  }
}

async function fromMachine(auth: GoogleAuth): Promise<AuthClient> {
  // On Google's own hardware, the library would go to the metadata server despite this setting.
  const mayAsk = process.env.METADATA_SERVER_DETECTION?.trim().toLowerCase() !== 'none';
  const client = mayAsk ? await auth.getClient().catch(() => undefined) : undefined;
  if (client) return client;
  throw new RunError(
    `there are no Google credentials. Point GOOGLE_APPLICATION_CREDENTIALS at an OAuth client file or a service account key, or save one as ${defaultCredentialsPath()}.`,
  );
}

function identityOf(file: KeyFile | undefined): string {
  if (!file) return "this machine's service account";
  if (file.json.client_email) return `the service account ${file.json.client_email}`;
  return `the ${file.json.type === 'authorized_user' ? 'gcloud user' : 'identity'} in ${file.path}`;
}
