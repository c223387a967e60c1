// Writes accounts.schema.json, or the file named, from the schema that checks accounts.yaml.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { configSchema } from '../dist/pipeline/configuration.js';

const schema = z.toJSONSchema(configSchema, {
  io: 'input',
  target: 'draft-7',
  override({ jsonSchema }) {
    // A key with no value counts as absent, and a bare "aws:" switches its section on.
    if (jsonSchema.type === 'object') jsonSchema.type = ['object', 'null'];
  },
});

const target = process.argv[2] ?? new URL('../accounts.schema.json', import.meta.url);
const titled = { title: 'accounts.yaml for spendsheet', ...schema };
writeFileSync(target, `${JSON.stringify(titled, null, 2)}\n`);
