import { Injectable } from '@nestjs/common';
import type { Caller } from '../../platform/http/caller.js';
import type { WriteMode } from './draft.js';
import { type Download, folderItem, forbidden, type Item, notFound, type Upload } from './item.js';
import { partsOf } from './paths.js';
import { ReceiveFolders } from './receive-folders.service.js';
import { SendFolders } from './send-folders.service.js';

const TOP = ['receive', 'received', 'send'] as const;

/** Asked at each operation, so that a change of rights holds at once. */
export interface User {
  caller(): Promise<Caller>;
}

function split(path: string): [top: (typeof TOP)[number] | undefined, parts: string[]] {
  const [first, ...parts] = partsOf(path);
  return [TOP.find((name) => name === first?.toLowerCase()), parts];
}

/** The folders that both servers show. Paths are as `resolvePath` gives them. */
@Injectable()
export class Folders {
  constructor(
    private readonly send: SendFolders,
    private readonly receive: ReceiveFolders,
  ) {}

  async stat(user: User, path: string): Promise<Item> {
    const [caller, [top, parts]] = [await user.caller(), split(path)];
    if (path === '/') return folderItem('/');
    if (!top) throw notFound(path);
    if (parts.length === 0) return folderItem(top);
    return top === 'send' ? this.send.stat(caller, parts) : this.receive.stat(caller, top, parts);
  }

  /** `withFetched`: for a client whose only way to look at a file again is a listing. */
  async list(user: User, path: string, withFetched = false): Promise<Item[]> {
    const [caller, [top, parts]] = [await user.caller(), split(path)];
    if (path === '/') return TOP.map(folderItem);
    if (!top) throw notFound(path);
    return top === 'send' ? this.send.list(caller, parts) : this.receive.list(caller, top, parts, withFetched);
  }

  /** `asText`: the client will change line ends as it likes. */
  async download(user: User, path: string, asText = false): Promise<Download> {
    const [top, parts] = split(path);
    if (!top) throw notFound(path);
    if (top === 'send') throw forbidden('Nothing can be downloaded from /send/. Look in /receive/<FLID>/.');
    return this.receive.open(await user.caller(), top, parts, asText);
  }

  async upload(user: User, path: string, mode: WriteMode): Promise<Upload> {
    const [top, parts] = split(path);
    if (top !== 'send') throw forbidden(`${path} cannot be written. Upload to /send/<FLID>/.`);
    return this.send.open(await user.caller(), parts, mode, () => user.caller());
  }

  async rename(user: User, from: string, to: string): Promise<void> {
    const [[fromTop, fromParts], [toTop, toParts]] = [split(from), split(to)];
    if (fromTop !== 'send' || toTop !== 'send')
      throw forbidden('Only uploads in /send/ can be renamed. To mark a file in /receive/ as taken, delete it.');
    return this.send.rename(await user.caller(), fromParts, toParts);
  }

  async remove(user: User, path: string): Promise<void> {
    const [caller, [top, parts]] = [await user.caller(), split(path)];
    if (!top) throw notFound(path);
    return top === 'send' ? this.send.remove(caller, parts) : this.receive.remove(caller, top, parts);
  }

  /** Clients make sure of a folder by making it. */
  async makeFolder(user: User, path: string): Promise<void> {
    const item = await this.stat(user, path).catch(() => undefined);
    if (!item?.folder) throw forbidden(`${path} cannot be made. Ask the admin for the file definition or the right.`);
  }

  removeFolder(path: string): never {
    throw forbidden(`${path} cannot be removed. The folders follow the site file.`);
  }
}
