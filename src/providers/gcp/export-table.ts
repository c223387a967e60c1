import type { OauthSettings } from '../../google-auth/config.js';
import type { GcpSettings, TableName } from './config.js';

/** One billing export, and how to reach it. */
export interface ExportTable extends Omit<GcpSettings, 'table'> {
  readonly label: string;
  readonly name: TableName;
  readonly project: string;
  readonly maximum_bytes_billed: string;
  readonly deadline_seconds: number;
  readonly oauth: OauthSettings | undefined;
}

/** Google's name for the standard and the detailed export. Any other may be a FOCUS table. */
export function isNamedAsUsageExport({ table }: TableName): boolean {
  return /^gcp_billing_export_(resource_)?v1_/i.test(table);
}
