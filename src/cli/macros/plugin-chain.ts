import { UsageError } from '../../platform/errors.js';
import type { PluginChain } from '../../plugins/run-pipeline.js';
import { readDocument } from '../../client/local-input.js';
import type { Local } from './invocation.js';

export function checkPluginParameters({ pluginNames, pluginOptions, pluginFile, pluginFile2 }: Local): void {
  if (!pluginNames && (pluginOptions ?? pluginFile ?? pluginFile2))
    throw new UsageError('PLUGOPT and PLUGPRM need PLUGIN.');
}

/** `undefined` leaves the choice to the file definition; `PLUGIN=NONE` gives an empty chain. */
export async function readPluginChain({
  pluginNames,
  pluginOptions,
  pluginFile,
  pluginFile2,
}: Local): Promise<PluginChain | undefined> {
  return (
    pluginNames && {
      names: pluginNames.filter((name) => name !== 'NONE'),
      options: pluginOptions ?? {},
      parameters: pluginFile && (await readDocument('PLUGPRM', pluginFile.path)),
      parameters2: pluginFile2 && (await readDocument('PLUGPRM2', pluginFile2.path)),
    }
  );
}
