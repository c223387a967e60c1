import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { createCategorizer } from '../../src/postprocess/categories/categorize.ts';
import { SHARED } from '../support/workspace.js';

const categorizer = createCategorizer({});
const columnOf = (line) => categorizer.columnOf({ charge: 'usage', ...line });

/** The services that our rules put in another column than a public table does. */
function disagreements(file, provider, nameColumn) {
  const rows = parse(readFileSync(join(SHARED, 'billing-files/categories', file)), {
    columns: true,
    bom: true,
  });
  expect(rows.length).toBeGreaterThan(90);
  const found = {};
  for (const row of rows) {
    const service = row[nameColumn].replace(/\*$/, '');
    const theirs = columnOf({
      provider: 'none',
      service: '',
      serviceCategory: row.ServiceCategory,
    });
    const ours = columnOf({ provider, service }) ?? 'Other';
    if (ours !== theirs) (found[ours] ??= []).push(service);
  }
  for (const services of Object.values(found)) services.sort();
  return found;
}

test('AWS product codes agree with the FOCUS converters', () => {
  expect(disagreements('aws_category_mapping.csv', 'Amazon', 'product_code')).toEqual({
    // A plan with no other name is a compute plan; the table means the console page.
    Compute: ['Savings Plans'],
  });
});

test("Azure service names agree with Microsoft's own table", () => {
  expect(disagreements('Services.csv', 'Azure', 'ServiceName')).toEqual({});
});

test('Azure resource providers agree with the FOCUS converters, with known exceptions', () => {
  expect(disagreements('azure_category_mapping.csv', 'Azure', 'ConsumedService')).toEqual({
    Analytics: ['microsoft.databricks', 'microsoft.search'],
    Compute: ['microsoft.containerregistry', 'microsoft.servicefabric'],
    Databases: ['microsoft.cache'],
    Networking: ['microsoft.cdn'],
    Other: ['microsoft.relay'],
    Support: ['microsoft.support'],
  });
});

test('GCP services agree with the FOCUS converters, except to match their like on other clouds', () => {
  expect(disagreements('gcp_category_mapping.csv', 'GCP', 'ConsumedService')).toEqual({
    'AI and Machine Learning': [
      'Cloud Dialogflow API',
      'Cloud Document AI API',
      'Cloud Document API',
      'Cloud Media Translation API',
      'Cloud Speech API',
      'Cloud Text-to-Speech API',
      'Cloud Video Intelligence API',
      'Cloud Vision API',
      'Translate',
    ],
    Analytics: ['BigQuery', 'BigQuery Storage API', 'Dataproc Metastore'],
    'Management and Governance': ['Stackdriver Monitoring', 'Stackdriver Trace'],
    Other: [
      'Google Cloud Platform Financial Services team Datashare',
      'Google Quickstart Simple pre-configured Debian VM',
    ],
  });
});
