import { messageOf, oneLine, UsageError, ZashikiError } from '../platform/errors.js';
import { suggestion } from '../platform/suggest.js';
import type { Convert, Plugin, PluginSettings } from './api.js';
import { findPlugin, type FoundPlugin } from './find-plugin.js';
import type { PluginChain } from './job.js';

const MAX_CHAIN = 16;

export interface Step {
  name: string;
  convert: Convert;
}

interface Loaded {
  name: string;
  plugin: Plugin;
}

/** Runs no plugin's code. */
export async function findChain({ names }: PluginChain, folder?: string): Promise<FoundPlugin[]> {
  if (names.length === 0 || names.length > MAX_CHAIN) {
    throw new UsageError(`PLUGIN names ${names.length} plugins. Name 1 to ${MAX_CHAIN}.`);
  }
  return Promise.all(names.map((name) => findPlugin(name, folder)));
}

export async function prepareChain(chain: PluginChain, folder?: string): Promise<Step[]> {
  const loaded: Loaded[] = [];
  for (const { name, load } of await findChain(chain, folder)) loaded.push({ name, plugin: await load() });
  refuseUnknownOptions(Object.keys(chain.options), loaded);

  const steps: Step[] = [];
  for (const { name, plugin } of loaded) {
    const options: Record<string, string | true> = {};
    for (const key of plugin.options ?? []) {
      const value = chain.options[`${name}.${key}`] ?? chain.options[key];
      if (value !== undefined) options[key] = value;
    }
    const settings = { options, parameters: chain.parameters, parameters2: chain.parameters2 };
    steps.push({ name, convert: await prepare({ name, plugin }, settings) });
  }
  return steps;
}

async function prepare({ name, plugin }: Loaded, settings: PluginSettings): Promise<Convert> {
  try {
    const convert = await plugin.prepare(settings);
    if (typeof convert !== 'function') throw new Error('prepare() returned no function. Correct the plugin.');
    return convert;
  } catch (error) {
    throw new UsageError(oneLine(`${error instanceof ZashikiError ? '' : 'Plugin '}${name}: ${messageOf(error)}`));
  }
}

function refuseUnknownOptions(keys: string[], loaded: Loaded[]): void {
  const plain = [...new Set(loaded.flatMap(({ plugin }) => plugin.options ?? []))];
  const addressed = loaded.flatMap(({ name, plugin }) => (plugin.options ?? []).map((key) => `${name}.${key}`));
  const unknown = keys.find((key) => !plain.includes(key) && !addressed.includes(key));
  if (unknown === undefined) return;
  const remedy =
    suggestion(unknown, unknown.includes('.') ? addressed : plain) ||
    (plain.length > 0 ? ` Use ${plain.join(', ')}.` : ' Remove it.');
  const names = loaded.map(({ name }) => name).join(' or ');
  throw new UsageError(oneLine(`PLUGOPT ${unknown} is not an option of ${names}.${remedy}`));
}
