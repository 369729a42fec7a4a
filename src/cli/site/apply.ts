import { stringify } from 'yaml';
import { YamlFile } from '../../client/yaml-file.js';
import { InvalidFields } from '../../platform/problems.js';
import type { ApplyResult, Site } from '../../site/site.schema.js';
import { HostClient } from '../../client/host-client.js';
import { print, printJson, printTable } from '../console.js';
import type { JsonFlag } from '../listing.js';
import { readDocument } from '../../client/local-input.js';
import { readSite } from './site-file.js';

export async function apply(
  path: string,
  { json, dryRun = false, prune = false }: JsonFlag & { dryRun?: boolean; prune?: boolean },
): Promise<void> {
  const file = new YamlFile(path, await readDocument('The site file', path));
  const site = readSite(file, process.env);
  const result = await new HostClient()
    .call<ApplyResult>('POST', `site?dryRun=${dryRun}&prune=${prune}`, { json: site })
    .catch((error: unknown) => {
      throw error instanceof InvalidFields ? file.locate(error) : error;
    });
  if (json) return printJson(result);
  const changed = result.changes.filter(({ change }) => change !== 'unchanged');
  printTable(changed.map(({ change, section, key }) => [change, section, key]));
  print(
    `${changed.length} ${dryRun ? 'would change' : 'changed'}, ${result.changes.length - changed.length} unchanged.`,
  );
}

export async function exportSite({ json }: JsonFlag): Promise<void> {
  const site = await new HostClient().call<Site>('GET', 'site');
  // A text that looks like a variable must come back as that text.
  const escape = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replace(/\$\{\w+\}/g, (text) => `$${text}`) : value;
  if (json) print(JSON.stringify(site, escape));
  else
    process.stdout.write(
      `# Passwords and private keys are left out. Applying this file to the same host keeps them.\n${stringify(site, escape, { lineWidth: 0 })}`,
    );
}
