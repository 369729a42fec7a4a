import { type Item, notFound } from '../folders/item.js';
import { factsOf, timeValue } from './facts.js';
import type { Handler, Session } from './session.js';

async function stat(session: Session, argument: string, kind?: 'file' | 'folder'): Promise<Item> {
  const { visit, context } = session;
  const path = session.path(argument);
  const item = await visit.working(() => context.folders.stat(visit, path));
  if (kind && item.folder !== (kind === 'folder')) throw notFound(`${kind} ${path}`);
  return item;
}

const quoted = (path: string): string => `"${path.replaceAll('"', '""')}"`;

const showFolder: Handler = ({ folder }) => [257, `${quoted(folder)} is the current folder.`];
const changeFolder: Handler = async (session, argument) => {
  await stat(session, argument, 'folder');
  session.folder = session.path(argument);
  return [250, 'Folder changed.'];
};
const makeFolder: Handler = async (session, argument) => {
  await session.context.folders.makeFolder(session.visit, session.path(argument));
  return [257, `${quoted(session.path(argument))} is there.`];
};
const removeFolder: Handler = (session, argument) => session.context.folders.removeFolder(session.path(argument));

/** The commands on files and folders that need no data connection. Windows' ftp.exe sends the X forms. */
export const FILE_COMMANDS: Record<string, Handler> = {
  ...{ PWD: showFolder, XPWD: showFolder, CWD: changeFolder, XCWD: changeFolder },
  ...{ MKD: makeFolder, XMKD: makeFolder, RMD: removeFolder, XRMD: removeFolder },
  CDUP: (session) => changeFolder(session, '..'),
  SIZE: async (session, argument) => [213, String((await stat(session, argument, 'file')).size)],
  MDTM: async (session, argument) => [213, timeValue((await stat(session, argument, 'file')).time)],
  MLST: async (session, argument) => {
    const item = await stat(session, argument);
    return [250, 'Facts', [factsOf({ ...item, name: session.path(argument) })]];
  },
  // An entry has no time or mode to set, but a client that is refused reports a failed upload.
  MFMT: async (session, argument) => {
    const [, time, name] = /^(\d{14})\S* (.+)$/.exec(argument) ?? [];
    if (name === undefined) return [501, 'MFMT takes a time and a name.'];
    await stat(session, name);
    return [213, `Modify=${time}; ${name}`];
  },
  SITE: async (session, argument) => {
    const name = /^CHMOD \d+ (.+)$/i.exec(argument)?.[1];
    if (name === undefined) return [500, 'The host knows only SITE CHMOD.'];
    await stat(session, name);
    return [200, 'OK'];
  },
  DELE: async (session, argument) => {
    await session.context.folders.remove(session.visit, session.path(argument));
    return [250, 'Deleted.'];
  },
  RNFR: async (session, argument) => {
    session.renameFrom = undefined;
    await stat(session, argument, 'file');
    session.renameFrom = session.path(argument);
    return [350, 'Send RNTO.'];
  },
  RNTO: async (session, argument) => {
    const { renameFrom, visit, context } = session;
    if (renameFrom === undefined) return [503, 'Send RNFR first.'];
    await visit.working(() => context.folders.rename(visit, renameFrom, session.path(argument)));
    return [250, 'Renamed.'];
  },
};
