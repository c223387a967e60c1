import { expect, test } from 'vitest';
import { sumOf } from '../../src/model/decimal.ts';
import { workspace } from '../support/workspace.js';
import { azure, csv, cur, curDays, opened, writeParquet } from './bills.ts';

const tagsIn = async (path: string) =>
  (await opened(path).details(['tags'])).lines.map(({ tags }) => Object.fromEntries(tags ?? []));

test('detail adds up to the statement, and leaves out what the statement does', async () => {
  const more = { 'product/region': 'eu-west-1', 'lineItem/ResourceId': 'i-1' };
  const space = workspace({
    'x/old.csv': csv(curDays(1, 2, more)),
    'x/new.csv': csv([...curDays(1, 3, more), ...curDays(1, 1, more, '2024-07')]),
  });
  const files = opened(space.path('x'));
  const [statement] = await files.pull(['2024-08']);
  const { lines, lacking } = await files.details(['day', 'region', 'operation']);

  expect([sumOf(lines).toFixed(), sumOf(statement!.lines).toFixed()]).toEqual(['30', '30']);
  expect(lines.map(({ day, region, resource }) => [day, region, resource])).toEqual(
    [1, 2, 3].map((day) => [`2024-08-0${day}`, 'eu-west-1', undefined]),
  );
  expect(lacking).toEqual(['operation']);
});

test.each(
  Object.entries({
    'a column for each tag': csv([
      cur('1', { 'resourceTags/user:Team': "O'Neil", 'resourceTags/user:env': '' }),
    ]),
    JSON: csv([cur('1', { resource_tags: `{"user_Team": "O'Neil"}` })]),
    'JSON without braces': csv([azure('1', { Tags: `"Team": "O'Neil"` })]),
    'a Python list': csv([
      {
        'service.description': 'a',
        'invoice.month': '202408',
        cost: '1',
        currency: 'USD',
        'project.labels': "[{'key': 'Team', 'value': 'other'}]",
        labels: `[{'key': 'Team', 'value': "O'Neil"}]`,
      },
    ]),
  }),
)('tags as %s have the keys that their owner wrote', async (_, content) => {
  expect(await tagsIn(workspace({ bill: content }).path('bill'))).toEqual([{ Team: "O'Neil" }]);
});

test('tags as a Parquet map', async () => {
  const path = workspace().path('cur.parquet');
  await writeParquet(
    path,
    `SELECT DATE '2024-08-01' AS bill_billing_period_start_date, '1' AS line_item_usage_account_id, 'USD' AS line_item_currency_code,
       1.5 AS line_item_unblended_cost, MAP {'user_team': 'data', 'aws_created_by': 'x'} AS resource_tags`,
  );
  expect(await tagsIn(path)).toEqual([{ team: 'data', aws_created_by: 'x' }]);
});

test('tags that cannot be read are said to be', async () => {
  const log: string[] = [];
  const path = workspace({ bill: csv([azure('1', { Tags: 'team=data' })]) }).path('bill');
  await opened(path, { log: (line: string) => log.push(line) }).details(['tags']);
  expect(log).toEqual([expect.stringContaining('tags that cannot be read, such as "team=data"')]);
});

test('a file that lacks a column which another has is named', async () => {
  const log: string[] = [];
  const space = workspace({
    'x/aws.csv': csv([cur('1')]),
    'x/azure.csv': csv([azure('1', { Tags: '{"team": "a"}' })]),
  });
  const files = opened(space.path('x'), { log: (line: string) => log.push(line) });
  expect((await files.details(['tags', 'resource'])).lacking).toEqual(['resource']);
  expect(log).toEqual([expect.stringMatching(/aws\.csv has no column for tags, so/)]);
});

test('labels that are wrapped in the name of their column', async () => {
  const Tags = JSON.stringify({ labels: [{ key: 'team', value: 'a' }] });
  const path = workspace({ bill: csv([azure('1', { Tags })]) }).path('bill');
  expect(await tagsIn(path)).toEqual([{ team: 'a' }]);
});
