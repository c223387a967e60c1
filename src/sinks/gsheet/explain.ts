import { gaxios } from 'google-auth-library';
import { z } from 'zod';
import { messageOf } from '../../model/errors.js';

export const REMEDIES = {
  filter: 'Turn the filter off (Data > Remove filter), or use a filter view, and run again.',
  merge: 'Unmerge those cells (Format > Merge cells > Unmerge) and run again.',
  protection: (identity: string) =>
    `Ask the owner to let ${identity} edit it (Data > Protect sheets and ranges), and run again.`,
};

const errorReply = z.object({ error: z.object({ message: z.string() }) });

export function statusOf(error: unknown): number | undefined {
  return error instanceof gaxios.GaxiosError ? error.response?.status : undefined;
}

/** Google's own sentence, without the place in the batch, which means nothing to a user. */
export function refusalText(error: unknown): string {
  if (!(error instanceof gaxios.GaxiosError) || !error.response) return messageOf(error);
  const { data } = errorReply.safeParse(error.response.data);
  return (
    data?.error.message.replace(/^Invalid requests\[\d+\]\.\w+: /, '').slice(0, 600) ??
    `HTTP ${String(error.response.status)}, with a page that is not from the Sheets API`
  );
}

/** What went wrong and what to do. Google's wording drifts, so it is matched by a few words. */
export function explain(error: unknown, spreadsheetId: string, identity: string): string {
  const [status, text] = [statusOf(error), refusalText(error).replace(/\.$/, '')];
  const remedies: readonly (readonly [RegExp, string])[] = [
    [
      /not supported for this document|Office file/,
      "It is an Excel file in Drive. Choose File > Save as Google Sheets, and put the new copy's id in spreadsheetId.",
    ],
    [
      /has not been used in project|is disabled/,
      'Enable the Google Sheets API in the project of your credentials.',
    ],
    [
      /insufficient authentication scopes/,
      "Run spendsheet auth login --force. With gcloud's or a machine's credentials, add the scope https://www.googleapis.com/auth/spreadsheets.",
    ],
    [
      /quota project/,
      'Run gcloud auth application-default set-quota-project, or set GOOGLE_CLOUD_QUOTA_PROJECT.',
    ],
    [/does not have permission/, `Share the spreadsheet, as an editor, with ${identity}.`],
    [
      /entity was not found/,
      "Check spreadsheetId: it is what follows /d/ in the spreadsheet's link.",
    ],
    [/filtered out row/, REMEDIES.filter],
    [/intersects a merge/, REMEDIES.merge],
    [/protected cell/, REMEDIES.protection(identity)],
    [
      /number of cells in the workbook/,
      'Delete old tabs, or empty rows and columns, or start a new spreadsheet.',
    ],
    [/hide all the sheets/, 'Unhide the main sheet and run again.'],
    [/sheet name cannot be/, 'Choose a shorter name.'],
    [
      /already exists|Unable to parse range|No grid with id|grid limits|last (requested )?row|frozen rows|freeze all/,
      'Someone may have changed the tabs during the run. Run again.',
    ],
  ];
  const remedy = remedies.find(([words]) => words.test(text))?.[1] ?? generalRemedy(status);
  const verb =
    status === undefined ? 'cannot reach Google Sheets for' : 'Google Sheets refused a request for';
  return `${verb} spreadsheet ${spreadsheetId}: ${text}. ${remedy}`;
}

function generalRemedy(status: number | undefined): string {
  if (status === 401) return 'Run spendsheet auth login, or check the key file.';
  if (status === 429) return 'The quota refills each minute: wait, and run again.';
  if (status !== undefined && status >= 500) return 'The fault is at Google: run again later.';
  return 'Check the network, any proxy and the gsheet section, and run again.';
}
