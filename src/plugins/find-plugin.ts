import { oneLine, UsageError } from '../platform/errors.js';
import { suggestion } from '../platform/suggest.js';
import type { Plugin } from './api.js';
import { BUILT_IN, type BuiltInPlugin } from './built-in.js';
import type { ReportPlugin } from './report/api.js';
import { findSitePlugin } from './site-plugins.js';

const OPTION_OF_KIND = { reader: 'FORMAT', page: 'PAGEPLUG', renderer: 'TO' };

export interface FoundPlugin {
  /** In upper case. */
  name: string;
  builtIn: boolean;
  /** Runs a site plugin's code. */
  load: () => Promise<BuiltInPlugin>;
}

export async function findPlugin(given: string, folder?: string): Promise<FoundPlugin> {
  const name = given.toUpperCase();
  const builtIn = BUILT_IN.get(name);
  // A site may have had a REPORT of its own before the product did.
  if (builtIn && name !== 'REPORT') return { name, builtIn: true, load: builtIn };

  const { load, names } = await findSitePlugin(name, folder);
  if (load) return { name, builtIn: false, load: async () => asStep(name, await load()) };
  if (builtIn) return { name, builtIn: true, load: builtIn };
  const known = [...BUILT_IN.keys(), ...names];
  const remedy = /[\\/.]/.test(given)
    ? ' Give the name alone, without folder or extension.'
    : suggestion(name, known) || ` Use one of ${known.join(', ')}, or add it to plugins/ in the home.`;
  throw new UsageError(oneLine(`There is no plugin "${given}".${remedy}`));
}

/** A site's plugin gets the public API and nothing more. */
function asStep(name: string, plugin: Plugin | ReportPlugin): BuiltInPlugin {
  if ('kind' in plugin && Object.hasOwn(OPTION_OF_KIND, plugin.kind)) {
    throw new UsageError(
      `Plugin ${name} is a part of the report pipeline. Write PLUGIN=REPORT PLUGOPT=(${OPTION_OF_KIND[plugin.kind]}=${name}).`,
    );
  }
  return {
    apiVersion: 1,
    options: plugin.options,
    async prepare(settings) {
      const convert = await (plugin as Plugin).prepare(settings);
      return typeof convert === 'function' ? (input, context) => convert(input, context) : convert;
    },
  };
}
