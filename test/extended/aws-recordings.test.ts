import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openCostExplorer } from '../../src/providers/aws/cost-explorer.ts';
import { createContext } from '../../src/runtime/create-context.ts';
import { serve } from '../support/servers/serve.js';
import { SHARED } from '../support/workspace.js';

test.each(['ce-account-by-service', 'ce-account-by-tag', 'ce-monthly-with-tax'])(
  'the saved reply %s is read whole through the SDK',
  async (name) => {
    const { body } = JSON.parse(
      readFileSync(join(SHARED, `recordings/aws/${name}.json`), 'utf8'),
    ).response;
    const server = await serve(() => ({ body }));
    onTestFinished(server.close);
    vi.stubEnv('AWS_ENDPOINT_URL', server.url);
    const costType = Object.keys(body.ResultsByTime[0].Groups[0].Metrics).find((metric) =>
      metric.endsWith('Cost'),
    );

    const query = await openCostExplorer('aws', {}, createContext());
    const { periods, names } = await query({
      first: '2024-08',
      last: '2024-08',
      costType,
      GroupBy: body.GroupDefinitions,
    });

    const read = [...periods].flatMap(([day, { groups }]) =>
      groups.map(({ keys, amount, currency }) => [day, keys, amount.toNumber(), currency]),
    );
    const saved = body.ResultsByTime.flatMap(({ TimePeriod, Groups }) =>
      Groups.map(({ Keys, Metrics }) => [
        TimePeriod.Start,
        Keys,
        Number(Metrics[costType].Amount),
        'USD',
      ]),
    );
    expect(saved.length).toBeGreaterThan(2);
    expect(read).toEqual(saved);
    expect([...names]).toEqual(
      (body.DimensionValueAttributes ?? []).map(({ Value, Attributes }) => [
        Value,
        Attributes.description,
      ]),
    );
  },
);
