import { messageOf, oneLine, UsageError, ZashikiError } from '../platform/errors.js';
import { suggestion } from '../platform/suggest.js';
import type { Loaded } from './site-plugins.js';

type Options = Record<string, string | true>;

/** The options that a plugin takes. `A.KEY` beats `KEY` for plugin A. */
export function optionsFor({ name, plugin }: Loaded, given: Options): Options {
  const options: Options = {};
  for (const key of plugin.options ?? []) {
    const value = given[`${name}.${key}`] ?? given[key];
    if (value !== undefined) options[key] = value;
  }
  return options;
}

/** Runs a plugin's `prepare`. Whatever goes wrong there is a fault of the settings. */
export async function prepared<T>(name: string, prepare: () => T | Promise<T>): Promise<T> {
  try {
    const work = await prepare();
    if (typeof work !== 'function') throw new Error('prepare() returned no function. Correct the plugin.');
    return work;
  } catch (error) {
    throw new UsageError(oneLine(`${error instanceof ZashikiError ? '' : 'Plugin '}${name}: ${messageOf(error)}`));
  }
}

export function refuseUnknownOptions(keys: string[], loaded: Loaded[], parameter = 'PLUGOPT'): void {
  const plain = [...new Set(loaded.flatMap(({ plugin }) => plugin.options ?? []))];
  const addressed = loaded.flatMap(({ name, plugin }) => (plugin.options ?? []).map((key) => `${name}.${key}`));
  const unknown = keys.find((key) => !plain.includes(key) && !addressed.includes(key));
  if (unknown === undefined) return;
  const remedy =
    suggestion(unknown, unknown.includes('.') ? addressed : plain) ||
    (plain.length > 0 ? ` Use ${plain.join(', ')}.` : ' Remove it.');
  const names = loaded.map(({ name }) => name).join(' or ') || 'any plugin that is named';
  throw new UsageError(oneLine(`${parameter} ${unknown} is not an option of ${names}.${remedy}`));
}
