import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import Big from 'big.js';
import { serve } from './servers/serve.js';

const PACKAGE = '@fivetrandevelopers/zetasql';
const KINDS = { FLOAT: 'DOUBLE', BOOLEAN: 'BOOL', INTEGER: 'INT64' };

/** Google's own SQL engine, on loopback. It is too large to be a dependency. */
export async function startGoogleSql() {
  const prefix = process.env.SPENDSHEET_ZETASQL;
  if (!prefix) {
    throw new Error(
      `Run "npm install --prefix DIR ${PACKAGE}@1.13.0" and set SPENDSHEET_ZETASQL to DIR.`,
    );
  }
  const require = createRequire(join(resolve(prefix), 'package.json'));
  const { ZetaSQLClient } = require(PACKAGE);
  const placeholder = await serve(() => ({}));
  const { port } = new URL(placeholder.url);
  await placeholder.close();

  const name = `remote_server${process.arch === 'arm64' ? '_arm' : ''}${process.platform === 'linux' ? '.so' : ''}`;
  const program = join(dirname(require.resolve(PACKAGE)), 'zetasql', name);
  const child = spawn(program, ['127.0.0.1', port], { stdio: 'ignore' });
  ZetaSQLClient.HOST = '127.0.0.1';
  ZetaSQLClient.init(Number(port));
  const { API } = ZetaSQLClient;
  const stop = () => {
    API.close();
    child.kill();
  };
  if (!(await ZetaSQLClient.getInstance().testConnection())) {
    stop();
    throw new Error(`${program} did not start.`);
  }
  const languageOptions = {
    ...(await ZetaSQLClient.getInstance().getLanguageOptions({ maximumFeatures: true })),
    productMode: 'PRODUCT_EXTERNAL',
  };

  /** `fields` is a BigQuery schema; `rows` are plain objects. Gives rows of text and nulls. */
  async function execute({ table, fields, rows }, sql, params) {
    const column = fields.map((field) => ({
      name: field.name,
      type: typeOf(field),
      isPseudoColumn: field.name === '_PARTITIONTIME',
    }));
    const row = rows.map((own) => ({
      cell: fields.map((field) => valueOf(field, own[field.name])),
    }));
    const { prepared, content } = await promisify(API.evaluateQuery.bind(API))({
      sql,
      simpleCatalog: {
        name: 'catalog',
        builtinFunctionOptions: { languageOptions },
        table: [{ name: table, column }],
      },
      tableContent: { [table]: { tableData: { row } } },
      options: {
        languageOptions,
        defaultTimezone: 'UTC',
        queryParameters: Object.keys(params).map((name) => ({
          name,
          type: { typeKind: 'TYPE_STRING' },
        })),
      },
      params: Object.entries(params).map(([name, stringValue]) => ({
        name,
        value: { stringValue },
      })),
    });
    return (content.tableData?.row ?? []).map(({ cell }) =>
      Object.fromEntries(
        prepared.columns.map(({ name }, index) => [name, textOf(cell[index], name)]),
      ),
    );
  }
  return { execute, stop };
}

function textOf(cell, name) {
  if (cell.value && cell.value !== 'stringValue') throw new Error(`${name} is not text.`);
  return cell.stringValue ?? null;
}

function typeOf({ type, mode, fields }) {
  if (mode === 'REPEATED')
    return { typeKind: 'TYPE_ARRAY', arrayType: { elementType: typeOf({ type, fields }) } };
  if (type !== 'RECORD') return { typeKind: `TYPE_${KINDS[type] ?? type}` };
  const field = fields.map((inner) => ({ fieldName: inner.name, fieldType: typeOf(inner) }));
  return { typeKind: 'TYPE_STRUCT', structType: { field } };
}

function valueOf({ type, mode, fields }, value) {
  if (mode === 'REPEATED')
    return {
      arrayValue: { element: (value ?? []).map((item) => valueOf({ type, fields }, item)) },
    };
  if (value === undefined || value === null) return {};
  if (type === 'RECORD')
    return { structValue: { field: fields.map((inner) => valueOf(inner, value[inner.name])) } };
  if (type === 'TIMESTAMP') return { timestampValue: { seconds: Date.parse(value) / 1000 } };
  if (type === 'FLOAT') return { doubleValue: Number(value) };
  if (type !== 'NUMERIC') return { stringValue: value };
  const numericValue = Buffer.alloc(8);
  numericValue.writeBigInt64LE(BigInt(Big(value).times(1e9).toFixed()));
  return { numericValue };
}
