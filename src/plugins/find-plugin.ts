import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeOf, messageOf, oneLine, UsageError } from '../platform/errors.js';
import { suggestion } from '../platform/suggest.js';
import type { Plugin } from './api.js';

const BUILT_IN = new Map<string, () => Promise<Plugin>>([
  ['AZTXCVAP', async () => (await import('./fixed/fixed-to-table.js')).fixedToTable],
  ['AZTXCVPA', async () => (await import('./fixed/table-to-fixed.js')).tableToFixed],
]);

export interface FoundPlugin {
  /** In upper case. */
  name: string;
  builtIn: boolean;
  /** Runs a site plugin's code. */
  load: () => Promise<Plugin>;
}

export async function findPlugin(given: string, folder?: string): Promise<FoundPlugin> {
  const name = given.toUpperCase();
  const builtIn = BUILT_IN.get(name);
  if (builtIn) return { name, builtIn: true, load: builtIn };

  // The name is only ever compared with a listing, so it cannot lead out of the folder.
  const files = await sitePlugins(folder);
  const [found, twin] = files.filter((file) => file.name === name);
  if (found && twin)
    throw new UsageError(oneLine(`Plugin ${name} is both ${found.path} and ${twin.path}. Remove one.`));
  if (found) return { name, builtIn: false, load: () => importPlugin(name, found.path) };
  const known = [...BUILT_IN.keys(), ...files.map((file) => file.name)];
  const remedy = /[\\/.]/.test(given)
    ? ' Give the name alone, without folder or extension.'
    : suggestion(name, known) || ` Use one of ${known.join(', ')}, or add it to plugins/ in the home.`;
  throw new UsageError(oneLine(`There is no plugin "${given}".${remedy}`));
}

async function sitePlugins(folder: string | undefined): Promise<{ name: string; path: string }[]> {
  if (folder === undefined) return [];
  const files = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return [];
    throw new UsageError(oneLine(`The plugin folder cannot be read: ${messageOf(error)}. Check its permissions.`));
  });
  return files.sort().flatMap((file) => {
    const name = /^([^.]+)\.m?js$/.exec(file)?.[1];
    return name === undefined ? [] : [{ name: name.toUpperCase(), path: join(resolve(folder), file) }];
  });
}

async function importPlugin(name: string, path: string): Promise<Plugin> {
  let plugin: Partial<Plugin> | undefined;
  try {
    plugin = ((await import(pathToFileURL(path).href)) as { default?: Partial<Plugin> }).default;
  } catch (error) {
    throw new UsageError(oneLine(`Plugin ${name} cannot be loaded: ${messageOf(error)}. Correct ${path}.`));
  }
  if (plugin?.apiVersion !== 1 || typeof plugin.prepare !== 'function' || !Array.isArray(plugin.options ?? [])) {
    throw new UsageError(
      oneLine(`${path} is not a plugin for this version. Its default export must be { apiVersion: 1, prepare }.`),
    );
  }
  return plugin as Plugin;
}
