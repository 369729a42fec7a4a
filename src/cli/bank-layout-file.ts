import { z } from 'zod';
import { readDocument } from '../client/local-input.js';
import { YamlFile } from '../client/yaml-file.js';
import type { BankLayout } from '../formats/zengin/layout.js';
import { bankLayoutSchema } from '../formats/zengin/layout.schema.js';

const fileSchema = z.object({ bankLayouts: z.array(bankLayoutSchema).min(1) });

/** It may be the site file, whose other sections are not looked at: their variables need not be set. */
export async function readLayouts(path: string): Promise<BankLayout[]> {
  const variables = new Proxy(process.env, { get: (environment, name: string) => environment[name] ?? '' });
  const file = new YamlFile(path, await readDocument('--layout', path));
  return file.read(fileSchema, variables, () => 'is not a field of a layout').bankLayouts;
}
