import { cpSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { awsWorkspace, upToAugust } from '../support/aws-bill.js';

const ID = '111111111111';
const ARGS = '-month 2024-08 --history 1';

test('a kill at any step of writing loses no stored month and tears no output', async () => {
  const { server, space } = await awsWorkspace({
    records: upToAugust(ID, [10, 20]),
    estimated: ['2024-07'],
  });
  await space.run(ARGS);
  cpSync(space.dir, `${space.home}/before`, { recursive: true });
  server.data.records = upToAugust(ID, [11, 22]);

  const states = [];
  for (let step = 1, killed = true; killed; step++) {
    for (const name of space.list()) rmSync(space.path(name), { recursive: true });
    cpSync(`${space.home}/before`, space.dir, { recursive: true });
    killed = (await space.spawn(ARGS, { diskFault: `kill:${step}` })).signal === 'SIGKILL';

    const [published] = space.csv('output-2024-08.csv');
    expect((await space.run(`${ARGS} --offline --strict --out-dir stored`)).code).toBe(0);
    const [stored] = space.csv('stored/output-2024-08.csv');
    states.push(`published ${published.TOTAL}, stored ${stored.Previous} and ${stored.TOTAL}`);
  }
  // Four files, each written and then renamed, and a last run that is left alone.
  expect(states).toHaveLength(9);
  expect([...new Set(states)]).toEqual([
    'published 20.00, stored 10.00 and 20.00',
    'published 22.00, stored 10.00 and 20.00',
    'published 22.00, stored 11.00 and 20.00',
    'published 22.00, stored 11.00 and 22.00',
  ]);
});
