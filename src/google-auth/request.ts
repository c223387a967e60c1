import type { AuthClient } from 'google-auth-library';
import type { OauthSettings } from './config.js';

export const SHEETS_SCOPE = 'https://www.googleapis.com/auth/spreadsheets';
export const BIGQUERY_SCOPE = 'https://www.googleapis.com/auth/bigquery';

export interface SignInRequest {
  readonly scopes: readonly string[];
  readonly oauth: OauthSettings | undefined;
  /** Takes the place of `GOOGLE_APPLICATION_CREDENTIALS` and the default credentials. */
  readonly credentialsFile?: string | undefined;
  /** The source or sink, for the log. */
  readonly label: string;
  /** When to send the user to the consent page. Default: `if needed`. Under `CI`, never. */
  readonly consent?: 'never' | 'if needed' | 'always' | undefined;
  /** Proves the cached sign-in with Google, rather than trusting an unexpired token. */
  readonly renew?: boolean | undefined;
}

export interface SignIn {
  /** Holds a token already, and renews it by itself. */
  readonly client: AuthClient;
  /** Completes "signed in as": who needs access to the data. */
  readonly identity: string;
}
