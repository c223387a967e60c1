// The least that a program could ask of DuckDB for a sheet: floating-point sums, and no checks.
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
const answer = await connection.runAndReadAll(`
  SELECT bill_billing_period_start_date, line_item_usage_account_id, line_item_product_code,
    line_item_line_item_type, line_item_currency_code, sum(line_item_unblended_cost)
  FROM '${process.argv[2].replaceAll("'", "''")}' GROUP BY ALL`);
console.log(answer.getRows().length);
