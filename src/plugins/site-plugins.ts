import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeOf, messageOf, oneLine, UsageError } from '../platform/errors.js';
import type { Plugin } from './api.js';
import type { ReportPlugin } from './report/api.js';

export interface Loaded<P = { options?: readonly string[] }> {
  /** In upper case. */
  name: string;
  plugin: P;
}

/** `load` runs the plugin's code, and is absent if there is no such plugin. `names` are all that the site has. */
export async function findSitePlugin(
  given: string,
  folder?: string,
): Promise<{ load?: () => Promise<Plugin | ReportPlugin>; names: string[] }> {
  const name = given.toUpperCase();
  // The name is only ever compared with a listing, so it cannot lead out of the folder.
  const files = await sitePlugins(folder);
  const [found, twin] = files.filter((file) => file.name === name);
  if (found && twin)
    throw new UsageError(oneLine(`Plugin ${name} is both ${found.path} and ${twin.path}. Remove one.`));
  return { load: found && (() => importPlugin(name, found.path)), names: files.map((file) => file.name) };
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

async function importPlugin(name: string, path: string): Promise<Plugin | ReportPlugin> {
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
