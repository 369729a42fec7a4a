import { UsageError } from '../platform/errors.js';
import type { PluginSettings } from './api.js';
import type { BuiltInPlugin, InsideConvert } from './built-in.js';
import { findPlugin, type FoundPlugin } from './find-plugin.js';
import type { PluginChain } from './job.js';
import { optionsFor, prepared, refuseUnknownOptions } from './plugin-options.js';
import type { Loaded } from './site-plugins.js';

const MAX_CHAIN = 16;

export interface Step {
  name: string;
  convert: InsideConvert;
}

/** Runs no plugin's code. */
export async function findChain({ names }: PluginChain, folder?: string): Promise<FoundPlugin[]> {
  if (names.length === 0 || names.length > MAX_CHAIN) {
    throw new UsageError(`PLUGIN names ${names.length} plugins. Name 1 to ${MAX_CHAIN}.`);
  }
  return Promise.all(names.map((name) => findPlugin(name, folder)));
}

/** Whether preparing the chain would run any code of the site. */
export async function runsSiteCode(chain: PluginChain, folder?: string): Promise<boolean> {
  for (const { name, builtIn, load } of await findChain(chain, folder)) {
    if (!builtIn) return true;
    const plugin = await load();
    if (plugin.parts?.named(settingsFor({ name, plugin }, chain))) return true;
  }
  return false;
}

export async function prepareChain(chain: PluginChain, pluginFolder?: string): Promise<Step[]> {
  const loaded: Loaded<BuiltInPlugin>[] = [];
  for (const { name, load } of await findChain(chain, pluginFolder)) loaded.push({ name, plugin: await load() });
  const parts: Loaded[] = [];
  for (const step of loaded)
    parts.push(...((await step.plugin.parts?.load(settingsFor(step, chain), pluginFolder)) ?? []));
  refuseUnknownOptions(Object.keys(chain.options), [...loaded, ...parts]);

  const steps: Step[] = [];
  for (const step of loaded) {
    const { name, plugin } = step;
    const around = { chainOptions: chain.options, pluginFolder };
    steps.push({ name, convert: await prepared(name, () => plugin.prepare(settingsFor(step, chain), around)) });
  }
  return steps;
}

function settingsFor(step: Loaded, { options, parameters, parameters2 }: PluginChain): PluginSettings {
  return { options: optionsFor(step, options), parameters, parameters2 };
}
