import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { valuesReply, workbookReply } from '../../src/sinks/gsheet/replies.ts';
import { ARGS, start } from '../sheets/start.js';
import { SHEETS_SCOPE } from '../support/servers/oauth.js';
import { SPREADSHEET_ID } from '../support/servers/sheets.js';
import { SHARED } from '../support/workspace.js';

// Replies of the live service, recorded by the gspread and gargle projects.
const recorded = (name: string) =>
  JSON.parse(readFileSync(join(SHARED, `recordings/google/sheets-${name}.json`), 'utf8'));

test.each([
  ['test_access_non_existing_spreadsheet', 'Check spreadsheetId'],
  ['test_access_private_spreadsheet', 'Share the spreadsheet'],
  ['test_add_validation', "Invalid value at 'data.values'"],
  ['api-key-not-enabled', 'Enable the Google Sheets API'],
  ['bad-field-mask', 'Request contains an invalid argument'],
  ['nonexistent-range', 'changed the tabs'],
  ['quota-exceeded', 'The quota refills each minute'],
])('the recorded error %s is explained', async (name, remedy) => {
  const { aws, google, space } = await start();
  const { response } = recorded('errors').find(({ from }) => from.includes(name));
  google.intercept = () => response;
  const { code, stderr } = await space.run(ARGS);
  expect(stderr).toContain(remedy);
  expect([code, aws.requests]).toEqual([1, []]);
});

test('recorded tabs and values are read', () => {
  expect(workbookReply.parse(recorded('add-hide-tab').at(-1).response.body).tabs).toMatchObject([
    { sheetId: 0, title: 'Sheet1', hidden: false, rowCount: 1000, columnCount: 26 },
    { sheetId: 1513170215, title: 'you cannot see me', hidden: true, rowCount: 2, columnCount: 2 },
  ]);
  const reads = recorded('values-read').filter(({ request }) => request.method === 'GET');
  expect(reads.map(({ response }) => valuesReply.parse(response.body).length)).toEqual([
    0, 4, 2, 2, 2, 4,
  ]);
});

/** Sends a recorded request to the local server. */
async function replay(google, { method, url, body }) {
  google.oauth.accessTokens.set('replay', SHEETS_SCOPE);
  const address = url
    .replace(/^https:\/\/[^/]+/, google.url)
    .replace('SPREADSHEET_ID', SPREADSHEET_ID);
  const reply = await fetch(address, {
    method,
    headers: { authorization: 'Bearer replay' },
    body: JSON.stringify(body),
  });
  return { status: reply.status, body: await reply.json() };
}

test('the local server refuses in the words of the live one', async () => {
  const { google } = await start();
  const refusals = [
    recorded('add-hide-tab')[0],
    ...recorded('errors').filter(({ from }) => /non_?exist|bad-field/.test(from)),
  ];
  expect(refusals).toHaveLength(4);
  for (const { request, response } of refusals)
    expect(response).toMatchObject(await replay(google, request));
});

test('the local server cuts empty cells as the live one does', async () => {
  const [, , written, read] = recorded('values-read');
  const { google } = await start({ tabs: { D3: written.request.body.values } });
  expect((await replay(google, read.request)).body.values).toEqual(read.response.body.values);
});
