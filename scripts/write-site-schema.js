// Writes config/site.schema.json from the built schema.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { siteFileSchema } from '../dist/src/site/site.schema.js';

writeFileSync(
  'config/site.schema.json',
  `${JSON.stringify(z.toJSONSchema(siteFileSchema, { io: 'input' }), null, 2)}\n`,
);
