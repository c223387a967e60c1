import type { Refusal } from '../../network/refusal.js';
import type { ExportTable } from './export-table.js';

export function remedyOf({ status, code, said }: Refusal, table: ExportTable): string | undefined {
  const { name, project, access_token: token } = table;
  if (code === 'bytesBilledLimitExceeded')
    return 'Nothing was charged. Raise maximum_bytes_billed, or set skip_old_partitions: true.';
  if (status === 401) {
    return token
      ? 'Get a new access_token with: gcloud auth print-access-token'
      : 'A new token was refused too. Check the Google credentials.';
  }
  if (/insufficient.*scopes?/i.test(said))
    return 'Use credentials that have the scope https://www.googleapis.com/auth/bigquery.';
  if (code === 'accessNotConfigured') return `Switch on the BigQuery API in ${project}.`;
  if (code === 'billingNotEnabled')
    return `Link a billing account to ${project}, or set project to another.`;
  if (code === 'quotaExceeded')
    return `Raise the BigQuery quota of ${project}, or run again tomorrow.`;
  if (/rateLimitExceeded$/i.test(code))
    return 'It kept throttling. Wait a few minutes and run again.';
  if (status === 403 || code === 'accessDenied') {
    return `Grant roles/bigquery.jobUser on the project ${project} and roles/bigquery.dataViewer on the dataset ${name.project}.${name.dataset}. A wrong table or location looks the same.`;
  }
  if (status === 404 || code === 'notFound')
    return `Check that ${name.full} exists, and that location is its dataset's.`;
  if (said.includes('_PARTITIONTIME'))
    return 'A view has no partitions. Remove skip_old_partitions.';
  if (code === 'invalidQuery')
    return `Check that ${name.full} is a standard, detailed or FOCUS billing export.`;
  return undefined;
}
