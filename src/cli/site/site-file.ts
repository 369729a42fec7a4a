import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { YamlFile } from '../../client/yaml-file.js';
import type { Variables } from '../../formats/jcl/variables.js';
import { decodeDocument } from '../../formats/text/document.js';
import { codeOf, messageOf, type UsageError } from '../../platform/errors.js';
import type { Problem } from '../../platform/problems.js';
import { siteFileSchema } from '../../site/site.schema.js';

const FILE_KEYS = {
  privateKeyFile: 'privateKey',
  caFile: 'ca',
  parametersFile: 'parameters',
  parameters2File: 'parameters2',
};

/** The site as the API takes it: variables filled in, checked, and the files that it names read. */
export function readSite(file: YamlFile, environment: Variables): object {
  file.read(siteFileSchema, environment, () => 'is not a known field. See docs/site-file.md');
  const site = file.value();
  readNamedFiles(file, site, []);
  return site;
}

function readNamedFiles(site: YamlFile, value: unknown, path: Problem['path']): void {
  if (typeof value !== 'object' || value === null) return;
  const record = value as Record<string, unknown>;
  for (const [key, item] of Object.entries(record)) {
    const here = [...path, Array.isArray(value) ? Number(key) : key];
    const target = FILE_KEYS[key as keyof typeof FILE_KEYS] as string | undefined;
    if (!target) {
      readNamedFiles(site, item, here);
      continue;
    }
    const file = resolve(dirname(site.path), item as string);
    const refuse = (message: string): UsageError => site.problem(here, message);
    if (record[target] !== undefined) throw refuse(`cannot stand beside ${target}. Keep one.`);
    try {
      record[target] = decodeDocument(readFileSync(file), file);
    } catch (error) {
      throw refuse(`${file} cannot be read (${codeOf(error) ?? messageOf(error)}).`);
    }
    delete record[key];
  }
}
