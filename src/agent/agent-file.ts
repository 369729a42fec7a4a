import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { HostAddress } from '../client/host-address.js';
import { readDocument } from '../client/local-input.js';
import { YamlFile } from '../client/yaml-file.js';
import { codeOf } from '../platform/errors.js';
import { type AgentFile, agentFileSchema } from './agent-file.schema.js';

/** The agent's file, with every path made absolute. */
export interface AgentSettings extends Omit<AgentFile, 'url' | 'token' | 'caFile'> {
  host: HostAddress;
  /** The folder of the file itself. */
  folder: string;
  stateFile: string;
}

const real = (path: string): string =>
  existsSync(path) ? realpathSync(path) : dirname(path) === path ? path : join(real(dirname(path)), basename(path));

function isWithin(folder: string, path: string): boolean {
  const way = relative(real(folder), real(path));
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}

export async function readAgentFile(path: string, environment = process.env): Promise<AgentSettings> {
  const yaml = new YamlFile(path, await readDocument('The agent file', path));
  const { url, token, caFile, ...file } = yaml.read(
    agentFileSchema,
    environment,
    () => 'is not a known field. See docs/agent.md',
  );
  const folder = dirname(resolve(path));
  const local = (name: string): string => resolve(folder, name);
  const stateFile = local(file.stateFile ?? `${basename(path)}.state`);
  const { passive, initiator, acceptor } = file;

  if (!passive && file.printer)
    throw yaml.problem(['printer'], 'needs a folder for its jobs. Add passive with a root.');
  if (!passive && initiator.length === 0) throw yaml.problem([], 'there is nothing to do. Add passive or initiator.');
  if (!passive && acceptor.length > 0) throw yaml.problem(['acceptor'], 'runs after deliveries. Add passive.');
  if (passive?.when === 'loop' && initiator.length === 0)
    throw yaml.problem(['passive', 'when'], 'loop waits for an upload. Add initiator.');

  const served = (field: string[], name: string): string => {
    // The host could otherwise rewrite the list of folders, or the Acceptor's command.
    if ([resolve(path), stateFile].some((own) => isWithin(local(name), own)))
      throw yaml.problem(['passive', ...field], "holds the agent's own file or its stateFile. Name another folder.");
    return local(name);
  };
  if (passive) {
    passive.root = served(['root'], passive.root);
    for (const [name, place] of Object.entries(passive.folders))
      passive.folders[name] = served(['folders', name], place);
  }

  for (const watch of initiator) watch.folder = local(watch.folder);
  const isWatched = (place: string): boolean => initiator.some((watch) => real(watch.folder) === real(place));
  for (const [index, watch] of initiator.entries()) {
    if (watch.loop && !passive) throw yaml.problem(['initiator', index, 'loop'], 'waits for a reply. Add passive.');
    if ([resolve(path), stateFile].some((own) => real(dirname(own)) === real(watch.folder)))
      throw yaml.problem(['initiator', index, 'folder'], "holds the agent's own file. Name another folder.");
    watch.sentFolder &&= local(watch.sentFolder);
    watch.refusedFolder = local(watch.refusedFolder ?? join(watch.folder, 'refused'));
    for (const field of ['sentFolder', 'refusedFolder'] as const) {
      if (watch[field] && isWatched(watch[field]))
        throw yaml.problem(['initiator', index, field], 'is watched, so files would go again. Name another folder.');
    }
  }

  try {
    const ca = caFile && readFileSync(local(caFile), 'utf8');
    return { ...file, folder, stateFile, host: { url: new URL(url), token, ca } };
  } catch (error) {
    throw yaml.problem(['caFile'], `cannot be read (${codeOf(error)}). Check the path.`);
  }
}
