import type { OauthSettings } from '../../google-auth/config.js';
import { UsageError } from '../../model/errors.js';
import type { Layout } from '../../model/report.js';
import type { RemoteSink } from '../sink.js';
import type { GsheetSettings } from './config.js';

export interface GsheetOptions {
  readonly settings: GsheetSettings;
  readonly oauth: OauthSettings | undefined;
  /** Absent: follow the workbook's earlier tabs. */
  readonly layout: Layout | undefined;
}

export function openGsheet({ settings }: GsheetOptions): RemoteSink {
  throw new UsageError(`${settings.spreadsheetId}: Google Sheets output is not available.`);
}
