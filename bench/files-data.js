import { DuckDBInstance } from '@duckdb/node-api';

const ACCOUNTS = 100;
const SERVICES = [
  ['AmazonEC2', 'Amazon Elastic Compute Cloud'],
  ['AmazonS3', 'Amazon Simple Storage Service'],
  ['AmazonRDS', 'Amazon Relational Database Service'],
  ['AWSLambda', 'AWS Lambda'],
  ['AmazonCloudWatch', 'AmazonCloudWatch'],
  ['AmazonVPC', 'Amazon Virtual Private Cloud'],
  ['AmazonDynamoDB', 'Amazon DynamoDB'],
  ['AmazonEKS', 'Amazon Elastic Container Service for Kubernetes'],
  ['AmazonCloudFront', 'Amazon CloudFront'],
  ['AmazonSageMaker', 'Amazon SageMaker'],
  ['AmazonAthena', 'Amazon Athena'],
  ['AWSQueueService', 'Amazon Simple Queue Service'],
];

const pick = (values, by) =>
  `[${values.map((value) => `'${value}'`).join(', ')}][1 + ${by} % ${values.length}]`;

/** A made-up month of CUR in no order, with costs of ten decimals from 0.0000000001 to 100. */
const lines = (rows) => `
  SELECT *, (hash(i * 8 + 1) % ${ACCOUNTS})::INT AS account, (hash(i * 8 + 2) % ${SERVICES.length})::INT AS service,
    (hash(i * 8 + 3) % 1000)::INT AS chance, TIMESTAMP '2024-08-01' + to_hours((hash(i * 8 + 4) % 744)::INT) AS start,
    (1 + hash(i * 8 + 5) % (10 ** (3 + hash(i * 8 + 6) % 10))::UBIGINT)::BIGINT * CASE WHEN chance < 5 THEN -1 ELSE 1 END AS units
  FROM range(${rows}) t(i)`;

const COLUMNS = {
  identity_line_item_id: 'hex(hash(i))',
  bill_invoice_id: `'1234567890'`,
  bill_billing_entity: `'AWS'`,
  bill_bill_type: `'Anniversary'`,
  bill_payer_account_id: `'111122223333'`,
  bill_billing_period_start_date: `TIMESTAMP '2024-08-01'`,
  bill_billing_period_end_date: `TIMESTAMP '2024-09-01'`,
  line_item_usage_account_id: '(100000000000 + account)::VARCHAR',
  line_item_usage_account_name: `'account-' || account`,
  line_item_line_item_type: `CASE WHEN chance < 5 THEN 'Credit' WHEN chance < 10 THEN 'Tax' ELSE 'Usage' END`,
  line_item_usage_start_date: 'start',
  line_item_usage_end_date: 'start + INTERVAL 1 HOUR',
  line_item_product_code: pick(
    SERVICES.map(([code]) => code),
    'service',
  ),
  line_item_usage_type: `'USE1-Usage:type-' || chance % 40`,
  line_item_operation: pick(['RunInstances', 'GetObject', 'Invoke'], 'chance'),
  line_item_availability_zone: pick(['us-east-1a', 'us-east-1b'], 'chance'),
  line_item_resource_id: `'i-' || hex(hash(account, chance))`,
  line_item_usage_amount: 'chance / 8',
  line_item_currency_code: `'USD'`,
  line_item_unblended_rate: '(chance / 1e4)::VARCHAR',
  line_item_unblended_cost: 'units / 1e10',
  line_item_blended_cost: 'units / 1e10',
  line_item_line_item_description: `'USD 0.0' || chance || ' per hour, on demand, in US East (N. Virginia)'`,
  line_item_legal_entity: `'Amazon Web Services, Inc.'`,
  product_product_name: pick(
    SERVICES.map(([, name]) => name),
    'service',
  ),
  product_region_code: `'us-east-1'`,
  pricing_term: `'OnDemand'`,
  pricing_unit: `'Hrs'`,
  resource_tags: `'{"user_team":"team-' || account % 9 || '"}'`,
};

/** Writes the bill as CSV or Parquet, by its extension. Gives its exact total, in units of 1e-10. */
export async function writeBill(path, rows) {
  const instance = await DuckDBInstance.create(':memory:', { preserve_insertion_order: 'false' });
  const connection = await instance.connect();
  const columns = Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS ${name}`);
  await connection.run(
    `COPY (SELECT ${columns.join(', ')} FROM (${lines(rows)})) TO '${path.replaceAll("'", "''")}'`,
  );
  const [[total]] = (
    await connection.runAndReadAll(`SELECT sum(units) FROM (${lines(rows)})`)
  ).getRows();
  instance.closeSync();
  return total;
}
