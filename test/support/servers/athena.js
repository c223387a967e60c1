import { DuckDBInstance } from '@duckdb/node-api';
import { awsError } from './cost-explorer.js';
import { serve } from './serve.js';

// DuckDB runs the queries. It takes more than Athena does, so only these may stand before a bracket.
const ATHENA_WORDS =
  /^(and|or|where|in|cast|decimal|count|sum|max|nullif|coalesce|substr|element_at|json_format|json_extract_scalar|regexp_extract)$/i;
const ATHENA_FUNCTIONS = `
  CREATE MACRO element_at(map, key) AS map[key];
  CREATE MACRO json_format(json) AS CAST(json AS VARCHAR);
  CREATE MACRO json_extract_scalar(json, path) AS json_extract_string(json, path);`;
const GLUE_TYPES = { VARCHAR: 'string', 'MAP(VARCHAR, VARCHAR)': 'map<string,string>' };

const invalid = (message) => awsError('InvalidRequestException', message);

function syntaxFault(sql) {
  const bare = sql.replace(/'(?:[^']|'')*'|"(?:[^"]|"")*"/g, "''");
  const unknown = [...bare.matchAll(/(\w+)\s*\(/g)].find(([, word]) => !ATHENA_WORDS.test(word));
  if (unknown) return `FUNCTION_NOT_FOUND: Function '${unknown[1]}' not registered`;
  return /^SELECT /.test(bare) && !/::|;|\[|\bALL\b/.test(bare) ? undefined : 'mismatched input';
}

/**
 * Athena over the tables that the SQL in `data.setup` makes in the database `billing`.
 * `data` may also hold `partitions` (column names), `pageSize`, `polls` (how many find a query
 * still running), `hasOutputLocation` (default true) and `failures` (a status for each next query).
 */
export async function athena(data, options) {
  const instance = await DuckDBInstance.create(':memory:');
  const engine = await instance.connect();
  await engine.run(
    `SET TimeZone = 'UTC'; CREATE SCHEMA billing; ${ATHENA_FUNCTIONS} ${data.setup}`,
  );
  const queries = [];

  const operations = {
    async GetTableMetadata({ CatalogName, DatabaseName, TableName }) {
      const found = await engine.runAndReadAll(
        'SELECT column_name, data_type FROM information_schema.columns WHERE table_schema = $1 AND table_name = $2 ORDER BY ordinal_position',
        [DatabaseName, TableName],
      );
      const all = found
        .getRows()
        .map(([Name, type]) => ({ Name, Type: GLUE_TYPES[type] ?? type.toLowerCase() }));
      if (CatalogName !== 'AwsDataCatalog' || all.length === 0) {
        return awsError('MetadataException', `Table ${TableName} not found.`);
      }
      const isPartition = ({ Name }) => data.partitions?.includes(Name);
      // A table over files has this hidden column, and a view does not.
      const isHidden = ({ Name }) => Name === '$path';
      const Columns = all.filter((column) => !isPartition(column) && !isHidden(column));
      const TableType = all.some(isHidden) ? 'EXTERNAL_TABLE' : 'VIRTUAL_VIEW';
      return {
        body: {
          TableMetadata: {
            Name: TableName,
            TableType,
            Columns,
            PartitionKeys: all.filter(isPartition),
          },
        },
      };
    },

    async StartQueryExecution({
      QueryString: sql,
      ClientRequestToken: token,
      ResultConfiguration,
      WorkGroup,
    }) {
      if ((token ?? '').length < 32) return invalid('clientRequestToken is too short');
      if (data.hasOutputLocation === false && !ResultConfiguration?.OutputLocation) {
        return invalid('No output location provided');
      }
      if (syntaxFault(sql)) return invalid(syntaxFault(sql));
      if (!queries.some((query) => query.token === token)) {
        const query = {
          sql,
          token,
          workgroup: WorkGroup,
          polls: data.polls ?? 1,
          status: data.failures?.shift(),
        };
        queries.push(query);
        try {
          const answer = await engine.runAndReadAll(sql);
          query.rows = [answer.columnNames(), ...answer.getRowsJson()];
          query.status ??= { State: 'SUCCEEDED' };
        } catch (error) {
          query.status = { State: 'FAILED', StateChangeReason: error.message };
        }
      }
      return {
        body: { QueryExecutionId: `query-${queries.findIndex((query) => query.token === token)}` },
      };
    },

    GetQueryExecution(_, query) {
      const Status = query.polls-- > 0 ? { State: 'RUNNING' } : query.status;
      return {
        body: { QueryExecution: { Status, Statistics: { DataScannedInBytes: 1_250_000_000 } } },
      };
    },

    StopQueryExecution(_, query) {
      Object.assign(query, { polls: 0, status: { State: 'CANCELLED' } });
      return { body: {} };
    },

    GetQueryResults({ NextToken = '0' }, { polls, status, rows }) {
      if (polls >= 0 || status.State !== 'SUCCEEDED') return invalid('Query has not yet finished');
      const end = Number(NextToken) + Math.min(data.pageSize ?? 1000, 1000);
      const Rows = rows.slice(Number(NextToken), end).map((cells) => ({
        Data: cells.map((cell) => (cell === null ? {} : { VarCharValue: String(cell) })),
      }));
      return {
        body: { ResultSet: { Rows }, NextToken: end < rows.length ? String(end) : undefined },
      };
    },
  };

  const server = await serve(async ({ method, headers, body }) => {
    const [service, name] = (headers['x-amz-target'] ?? '').split('.');
    if (method !== 'POST' || service !== 'AmazonAthena' || !Object.hasOwn(operations, name)) {
      return awsError('UnknownOperationException', 'Unknown operation');
    }
    if (
      !/^AWS4-HMAC-SHA256 Credential=\w+\/\d{8}\/[\w-]+\/athena\//.test(headers.authorization ?? '')
    ) {
      return awsError('MissingAuthenticationTokenException', 'Missing Authentication Token');
    }
    const request = JSON.parse(body);
    const query = queries[request.QueryExecutionId?.replace('query-', '')];
    if (request.QueryExecutionId && !query) return invalid('QueryExecution was not found');
    return {
      headers: { 'content-type': 'application/x-amz-json-1.1' },
      ...(await operations[name](request, query)),
    };
  }, options);

  const { close } = server;
  return Object.assign(server, {
    data,
    queries,
    env: { AWS_ENDPOINT_URL_ATHENA: server.url },
    async close() {
      await close();
      engine.closeSync();
      instance.closeSync();
    },
  });
}
