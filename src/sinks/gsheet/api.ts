import { sheets, type sheets_v4 } from '@googleapis/sheets';
import { GoogleAuth } from 'google-auth-library';
import type { z } from 'zod';
import type { OauthSettings } from '../../google-auth/config.js';
import { signIn } from '../../google-auth/index.js';
import { SHEETS_SCOPE, type SignInRequest } from '../../google-auth/request.js';
import { signInRefusal } from '../../google-auth/token-requests.js';
import { messageOf, RunError } from '../../model/errors.js';
import { count } from '../../model/wording.js';
import { RequestTimeout, type Setback, setbackOfStatus, withRetry } from '../../network/retry.js';
import type { RunContext } from '../../runtime/context.js';
import { PublishedWithFault } from '../sink.js';
import type { GsheetSettings } from './config.js';
import { explain, refusalText, statusOf } from './explain.js';
import { quoted } from './grid.js';
import {
  batchReply,
  FILTERED_ROW_FIELDS,
  filteredRowsReply,
  valuesReply,
  WORKBOOK_FIELDS,
  workbookReply,
} from './replies.js';

export const LABEL = 'gsheet';

export type Request = sheets_v4.Schema$Request;
export type SheetsApi = Awaited<ReturnType<typeof connect>>;

export interface Connection {
  readonly settings: GsheetSettings;
  readonly oauth: OauthSettings | undefined;
  readonly consent?: SignInRequest['consent'];
}

/** One batch: Google applies all of it or none. */
export interface Change {
  readonly requests: readonly Request[];
  /**
   * Called when a reply was lost, to look at the workbook and give what must still be sent:
   * nothing, if the batch arrived. Absent: the batch does no harm when it is applied twice.
   */
  readonly remaining?: () => Promise<readonly Request[]>;
}

type Call = (
  client: sheets_v4.Resource$Spreadsheets,
  signal: AbortSignal,
) => Promise<{ data: unknown }>;

/** Signs in, and gives the few calls that are made on one spreadsheet. */
export async function connect({ settings, oauth, consent }: Connection, context: RunContext) {
  const { spreadsheetId, endpoint } = settings;
  const open = async (renew: boolean) => {
    const request = { scopes: [SHEETS_SCOPE], oauth, label: LABEL, consent, renew };
    const { client, identity } = await signIn(request, context);
    const auth = new GoogleAuth({ authClient: client });
    const root = endpoint ? { rootUrl: endpoint } : {};
    return { identity, client: sheets({ version: 'v4', auth, ...root }).spreadsheets };
  };
  let session = await open(false);

  /** A token can be revoked before it expires, so a refused one earns one new sign-in. */
  async function signedIn<Result>(step: () => Promise<Result>): Promise<Result> {
    try {
      return await step().catch(async (error: unknown) => {
        if (statusOf(error) !== 401 && !signInRefusal(error)) throw error;
        session = await open(true);
        return step();
      });
    } catch (error) {
      context.signal.throwIfAborted();
      if (error instanceof RunError && !(error instanceof RequestTimeout)) throw error;
      throw new RunError(context.redact(explain(error, spreadsheetId, session.identity)));
    }
  }

  async function once<Reply>(
    what: string,
    schema: z.ZodType<Reply>,
    call: Call,
    signal: AbortSignal,
  ) {
    context.debug(`${LABEL}: ${what}`);
    const reply = schema.safeParse((await call(session.client, signal)).data);
    if (reply.success) return reply.data;
    throw new RunError(
      'Google Sheets sent a reply that cannot be read. Try again; if it persists, check the endpoint and any proxy.',
    );
  }

  const retrying = <Result>(attempt: (signal: AbortSignal) => Promise<Result>) =>
    signedIn(() => withRetry(context, { label: LABEL, setbackOf }, attempt));
  const read = <Reply>(what: string, schema: z.ZodType<Reply>, call: Call) =>
    retrying((signal) => once(`read ${what}`, schema, call, signal));

  async function change({ requests, remaining }: Change): Promise<void> {
    const batch = { requests, inDoubt: false, outdated: false };
    const send = async (signal: AbortSignal) => {
      if (remaining && (batch.inDoubt || batch.outdated)) batch.requests = await remaining();
      if (batch.requests.length === 0) return;
      const requestBody = { requests: [...batch.requests] };
      const call: Call = (client) => client.batchUpdate({ spreadsheetId, requestBody }, { signal });
      batch.inDoubt = true;
      try {
        await once(`send ${count(batch.requests.length, 'change')}`, batchReply, call, signal);
      } catch (error) {
        batch.inDoubt = !isRefusal(error);
        batch.outdated = isNameClash(error);
        throw error;
      }
    };
    try {
      await retrying(send);
    } catch (error) {
      if (!remaining || !batch.inDoubt || context.signal.aborted) throw error;
      const left = await remaining().catch(() => {
        throw new PublishedWithFault(
          `${messageOf(error)} Google did not say whether the change arrived, so the workbook holds either all of it or none.`,
        );
      });
      if (left.length > 0) throw error;
    }
  }

  return {
    identity: session.identity,
    change,
    link: (sheetId: number) =>
      `https://docs.google.com/spreadsheets/d/${spreadsheetId}/edit#gid=${String(sheetId)}`,
    workbook: () =>
      read('the list of tabs', workbookReply, (client, signal) =>
        client.get({ spreadsheetId, fields: WORKBOOK_FIELDS }, { signal }),
      ),
    filteredRows: (title: string) =>
      read(`the filter of ${quoted(title)}`, filteredRowsReply, (client, signal) =>
        client.get(
          { spreadsheetId, ranges: [quoted(title)], fields: FILTERED_ROW_FIELDS },
          { signal },
        ),
      ),
    values: (
      range: string,
      valueRenderOption: 'FORMATTED_VALUE' | 'UNFORMATTED_VALUE' | 'FORMULA',
    ) =>
      read(range, valuesReply, (client, signal) =>
        client.values.get({ spreadsheetId, range, valueRenderOption }, { signal }),
      ),
  };
}

function setbackOf(error: unknown): Setback | undefined {
  if (isNameClash(error)) return { kind: 'transient', reason: 'the tabs changed meanwhile' };
  return setbackOfStatus(statusOf(error));
}

/** Only then is it certain that nothing was applied. */
function isRefusal(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  return status >= 400 && status < 500 && status !== 408;
}

/** Another run added the tab, or an earlier attempt of ours arrived late. */
function isNameClash(error: unknown): boolean {
  return statusOf(error) === 400 && refusalText(error).includes('already exists');
}
