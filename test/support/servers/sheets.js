import { oauthServer, SHEETS_SCOPE } from './oauth.js';
import { serve } from './serve.js';
import {
  boxOf,
  gridRange,
  Refusal,
  refuse,
  refuseBeyondGrid,
  seededCell,
  valuesIn,
} from './sheets-grid.js';
import { newTab, REQUESTS } from './sheets-requests.js';

export const SPREADSHEET_ID = '1Example-spreadsheet_id';
const KEY_FILE = 'google-key.json';
const SHEET_FIELDS = [
  'properties',
  'data',
  'merges',
  'conditionalFormats',
  'protectedRanges',
  'basicFilter',
  'charts',
];
const STATUSES = {
  400: 'INVALID_ARGUMENT',
  401: 'UNAUTHENTICATED',
  403: 'PERMISSION_DENIED',
  404: 'NOT_FOUND',
  429: 'RESOURCE_EXHAUSTED',
  503: 'UNAVAILABLE',
};

export function sheetsError(code, message, status = STATUSES[code]) {
  return { status: code, body: { error: { code, message, status } } };
}

/**
 * One Google spreadsheet, with the OAuth server (`server.oauth`) whose tokens it accepts.
 *
 *     const google = await sheetsServer({ tabs: { Main: [['Raw Data 08/2024'], ['=INDIRECT(A1)']] } });
 *     const yaml = `configuration:\n${google.config({ mainSheetName: 'Main' })}`;
 *     await workspace({ 'accounts.yaml': yaml, ...google.files }, google.env).run('-month 2024-08');
 *     google.read('Raw Data 08/2024'); // rows of values; undefined if there is no such tab
 *
 * A tab is its rows, or `{ rows, hidden, rowCount, columnCount, frozenRowCount, merges,
 * protectedRanges, filteredRows, charts, conditionalFormats }`. `env` names a key file in `files`
 * by a relative path, so run in the folder that holds them.
 */
export async function sheetsServer(
  { tabs = { Sheet1: [] }, locale = 'en_US', viewOnly = false, namedRanges = [] } = {},
  options,
) {
  const oauth = await oauthServer();
  let book = {
    nextId: 1000,
    tabs: Object.entries(tabs).map(([title, tab], sheetId) => seededTab(title, sheetId, tab)),
  };
  const batches = [];
  const find = (title) =>
    book.tabs.find((tab) => tab.properties.title.toLowerCase() === title.toLowerCase());

  function locate(range) {
    const [, quoted, bare, cells] =
      /^(?:'((?:[^']|'')+)'|([^'!]+))(?:!([A-Z]*\d*(?::[A-Z]*\d*)?))?$/.exec(range) ?? [];
    if (!cells && /^[A-Z]{1,3}\d+(:[A-Z]{1,3}\d+)?$/.test(bare))
      return [book.tabs[0], boxOf(book.tabs[0], gridRange(bare))];
    const tab =
      find(quoted?.replaceAll("''", "'") ?? bare ?? '') ??
      refuse(`Unable to parse range: ${range}`);
    const box = boxOf(tab, cells && gridRange(cells));
    refuseBeyondGrid(tab, { ...box, bottom: box.top + 1, right: box.left + 1 });
    return [tab, box];
  }

  function metadata(query) {
    const fields = query.get('fields') ?? 'properties,sheets';
    const inner = /sheets(?:[./](\w+)|\((.*)\))/.exec(fields);
    const named = (inner?.[1] ?? inner?.[2])
      ?.replace(/\(.*?\)/g, '')
      .split(',')
      .map((path) => path.split(/[./]/)[0]);
    if (named?.some((field) => !SHEET_FIELDS.includes(field)))
      refuse('Request contains an invalid argument.');
    const wanted = named ?? SHEET_FIELDS.filter((field) => field !== 'data');
    const chosen = query.getAll('ranges').map((range) => locate(range)[0]);
    const sheets = (chosen.length > 0 ? chosen : book.tabs).map((tab) => {
      const rowMetadata = Array.from(
        { length: tab.properties.gridProperties.rowCount },
        (_, row) => ({
          hiddenByFilter: tab.filteredRows.includes(row),
        }),
      );
      const basicFilter = tab.filteredRows.length > 0 ? { range: {} } : undefined;
      const all = { ...tab, basicFilter, data: [{ rowMetadata }] };
      return Object.fromEntries(wanted.map((field) => [field, all[field]]));
    });
    const properties = /(^|,)properties/.test(fields)
      ? { title: 'Cloud costs', locale }
      : undefined;
    const names = fields.includes('namedRanges') && { namedRanges };
    return JSON.stringify({ properties, sheets, ...names }, withoutDefaults);
  }

  function update({ requests = [] }) {
    if (requests.length === 0) refuse('Must specify at least one request.');
    const draft = { ...book, tabs: book.tabs.map(copyOf) };
    const replies = requests.map((request, index) => {
      const [[kind, details]] = Object.entries(request);
      try {
        return (REQUESTS[kind] ?? (() => refuse('Unknown request.')))(draft, details) ?? {};
      } catch (error) {
        if (error instanceof Refusal)
          refuse(`Invalid requests[${index}].${kind}: ${error.message}`);
        throw error;
      }
    });
    book = draft;
    batches.push(requests);
    return { spreadsheetId: SPREADSHEET_ID, replies };
  }

  function answer({ method, url, headers, body }) {
    const [, id, action = ''] =
      /^\/v4\/spreadsheets\/([^/:]+)(:batchUpdate|\/values\/[^/]+)?$/.exec(url.pathname) ?? [];
    if (!id || (method === 'POST') !== (action === ':batchUpdate'))
      return { status: 404, headers: { 'content-type': 'text/html' }, body: '<h1>Not Found</h1>' };
    const scope = oauth.accessTokens.get(headers.authorization?.replace(/^Bearer /, ''));
    if (scope === undefined)
      return sheetsError(
        401,
        'Request had invalid authentication credentials. Expected OAuth 2 access token, login cookie or other valid authentication credential.',
      );
    if (!scope.split(' ').includes(SHEETS_SCOPE))
      return sheetsError(403, 'Request had insufficient authentication scopes.');
    if (id !== SPREADSHEET_ID) return sheetsError(404, 'Requested entity was not found.');
    if (method === 'POST')
      return viewOnly
        ? sheetsError(403, 'The caller does not have permission')
        : { body: update(JSON.parse(body)) };
    if (!action) return { body: metadata(url.searchParams) };
    const range = decodeURIComponent(action.slice('/values/'.length));
    const values = valuesIn(
      ...locate(range),
      url.searchParams.get('valueRenderOption') ?? 'FORMATTED_VALUE',
      locale,
    );
    return { body: { range, majorDimension: 'ROWS', ...(values.length > 0 && { values }) } };
  }

  const server = await serve((request) => {
    try {
      return answer(request);
    } catch (error) {
      if (error instanceof Refusal) return sheetsError(400, error.message);
      throw error;
    }
  }, options);
  const { close } = server;
  return Object.assign(server, {
    oauth,
    /** The batches that were applied. */
    batches,
    files: { [KEY_FILE]: oauth.keyFile() },
    env: { GOOGLE_APPLICATION_CREDENTIALS: KEY_FILE, BROWSER: 'none' },
    /** A line for accounts.yaml, under `configuration:`. */
    config: (more = {}) =>
      `  gsheet: ${JSON.stringify({ spreadsheetId: SPREADSHEET_ID, endpoint: server.url, ...more })}\n`,
    titles: () => book.tabs.map((tab) => tab.properties.title),
    /** The tab's present state, which a test may change. */
    tab: find,
    read: (title, option = 'UNFORMATTED_VALUE') =>
      find(title) && valuesIn(find(title), boxOf(find(title)), option, locale),
    close: () => Promise.all([close(), oauth.close()]),
  });
}

function seededTab(title, sheetId, given) {
  const {
    rows = [],
    hidden,
    sheetType = 'GRID',
    rowCount = 1000,
    columnCount = 26,
    frozenRowCount,
    ...objects
  } = Array.isArray(given) ? { rows: given } : given;
  const gridProperties = { rowCount, columnCount, frozenRowCount };
  const cells = rows.map((values) => values.map(seededCell));
  return { ...newTab({ sheetId, title, hidden, sheetType, gridProperties }), cells, ...objects };
}

/** A cell is replaced and never changed, so a copy may share it. */
function copyOf({ cells, ...rest }) {
  return { ...structuredClone(rest), cells: cells.map((row) => row?.slice()) };
}

function withoutDefaults(_, value) {
  return value === 0 || value === false || (Array.isArray(value) && value.length === 0)
    ? undefined
    : value;
}
