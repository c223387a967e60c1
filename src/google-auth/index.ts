import type { AuthClient } from 'google-auth-library';
import type { RunContext } from '../runtime/context.js';
import { findCredentials } from './credentials.js';
import type { SignIn, SignInRequest } from './request.js';
import { signInUnattended } from './unattended-sign-in.js';
import { signInAsUser } from './user-sign-in.js';

// The parts of a run sign in one at a time, so that only one consent page opens.
const turns = new WeakMap<RunContext, Promise<unknown>>();

/** Signs in with whatever credentials there are. A `RunError` says why not, without the label. */
export function signIn(request: SignInRequest, context: RunContext): Promise<SignIn> {
  const signedIn = Promise.allSettled([turns.get(context)]).then(async () => {
    const file = await findCredentials(request.credentialsFile, context);
    return !file || file.kind === 'key'
      ? signInUnattended(file, request, context)
      : signInAsUser(file, request, context);
  });
  turns.set(context, signedIn);
  return signedIn;
}

/** A signed-in client for one of Google's SDKs. */
export async function googleClient(
  request: SignInRequest,
  context: RunContext,
): Promise<AuthClient> {
  return (await signIn(request, context)).client;
}
