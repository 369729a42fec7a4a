import { posix } from 'node:path';
import { matchesPattern } from '../../formats/jcl/identifiers.js';
import { CHUNK_BYTES } from '../../platform/files.js';
import type { Download, Item } from '../folders/item.js';
import { notText } from '../folders/plain-text.js';
import { longName } from '../long-name.js';
import { factsOf } from './facts.js';
import { fromNetworkText } from './line-ends.js';
import { FtpError } from './reply.js';
import type { Handler, Session } from './session.js';
import { Transfer } from './transfer.js';

const noResumeInAscii = (): FtpError => new FtpError(554, 'TYPE A cannot resume. Use binary mode, or start again.');

async function* chunksOf(download: Download, offset: number): AsyncIterable<Buffer> {
  for (let chunk; (chunk = await download.read(offset, CHUNK_BYTES)).length > 0; offset += chunk.length) yield chunk;
}

const retrieve: Handler = (session, argument) =>
  Transfer.run(session, async (transfer) => {
    const { visit, context, ascii, control } = session;
    if (ascii && transfer.offset > 0) throw noResumeInAscii();
    const download = await visit.working(() => context.folders.download(visit, session.path(argument), ascii));
    const { size } = download.item;
    try {
      if (transfer.offset > size) throw new FtpError(554, `The file has only ${size} bytes. Start from 0.`);
      await transfer.send(chunksOf(download, transfer.offset), ` (${size} bytes)`);
      await transfer.confirm();
    } catch (error) {
      const stopped = (await control.outlivesData()) || control.abortAsked;
      await download.end(stopped ? 'stopped' : 'cut');
      // rclone ends each range of a large file by closing, and counts the bytes itself. 1.60 fails on a 426.
      if (session.isRclone && error instanceof FtpError && error.code === 426) return 'Stopped.';
      throw error;
    }
    await download.end('closed');
    return 'Sent.';
  });

const store =
  (append: boolean): Handler =>
  (session, argument) =>
    Transfer.run(session, async (transfer) => {
      const { visit, context, ascii } = session;
      const continues = append || transfer.offset > 0;
      if (ascii && continues) throw noResumeInAscii();
      const upload = await context.folders.upload(visit, session.path(argument), continues ? 'append' : 'replace');
      try {
        if (ascii && !upload.isText) throw notText();
        let position = transfer.offset || upload.size;
        if (position > upload.size)
          throw new FtpError(554, `The host has only ${upload.size} bytes. Resume from there.`);
        await upload.resize(position);
        for await (const chunk of ascii ? fromNetworkText(transfer.receive()) : transfer.receive()) {
          await upload.write(position, chunk);
          position += chunk.length;
        }
        await transfer.confirm();
      } catch (error) {
        await upload.abort();
        throw error;
      }
      await visit.working(() => upload.finish());
      return 'Received.';
    });

/** The classic ftp's mget leaves its pattern to the server, and fetches the names just as NLST gives them. */
async function itemsAt(session: Session, given: string): Promise<{ items: Item[]; prefix: string }> {
  const { visit, context } = session;
  const path = session.path(given);
  const name = posix.basename(path);
  const prefix = given.slice(0, given.lastIndexOf('/') + 1);
  if (name.includes('*')) {
    const items = await context.folders.list(visit, posix.dirname(path));
    return { items: items.filter((item) => matchesPattern(item.name.toUpperCase(), name.toUpperCase())), prefix };
  }
  const item = await context.folders.stat(visit, path);
  if (!item.folder) return { items: [item], prefix };
  // rclone 1.60 looks for a fetched file in a listing before it deletes it, and fails if it is gone.
  return { items: await context.folders.list(visit, path, session.isRclone), prefix: given.replace(/(?<=[^/])$/, '/') };
}

const list =
  (format: (item: Item, prefix: string) => string): Handler =>
  (session, argument) =>
    Transfer.run(session, async (transfer) => {
      // Clients pass the options of ls.
      const given = argument.replace(/^(-[a-z]+( +|$))+/i, '');
      const { items, prefix } = await session.visit.working(() => itemsAt(session, given));
      const text = items.map((item) => `${format(item, prefix)}\r\n`).join('');
      await transfer.send(text ? [session.control.names.encode(text)] : []);
      return 'Listed.';
    });

/** The commands that use the data connection. */
export const TRANSFER_COMMANDS: Record<string, Handler> = {
  RETR: retrieve,
  STOR: store(false),
  APPE: store(true),
  LIST: list(longName),
  MLSD: list(factsOf),
  NLST: list((item, prefix) => prefix + item.name),
};
