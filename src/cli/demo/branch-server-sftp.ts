import { constants, type Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import ssh2, { type Attributes, type FileEntry, type SFTPWrapper } from 'ssh2';
import { codeOf } from '../../platform/errors.js';
import { confine, virtualPath } from './branch-server-folder.js';

const { OPEN_MODE, STATUS_CODE } = ssh2.utils.sftp;
const MAX_READ = 128 * 1024;
const NAMES_PER_REPLY = 50;

interface OpenFolder {
  path: string;
  names: string[];
}

/** Answers SFTP requests from a real folder. Returns a function that closes what the client left open. */
export function serveFolder(sftp: SFTPWrapper, root: string): () => void {
  const files = new Map<string, fs.FileHandle>();
  const folders = new Map<string, OpenFolder>();
  let handles = 0;
  let gone = false;
  let queue = Promise.resolve();

  /** Requests run one after another, as in OpenSSH, so that pipelined writes land in order. */
  const on = <Args extends unknown[]>(
    request: string,
    answer: (id: number, ...args: Args) => Promise<void> | void,
  ): void => {
    sftp.on(request, (id: number, ...args: Args) => {
      queue = queue
        .then(() => (gone ? undefined : answer(id, ...args)))
        .catch((error: unknown) => sftp.status(id, statusFor(error), codeOf(error)))
        // Answering throws once the connection is gone.
        .catch(() => undefined);
    });
  };
  const act = <Args extends unknown[]>(request: string, action: (...args: Args) => Promise<unknown>): void =>
    on<Args>(request, async (id, ...args) => {
      await action(...args);
      sftp.status(id, STATUS_CODE.OK);
    });
  const issue = <T>(id: number, table: Map<string, T>, value: T): void => {
    table.set(String(++handles), value);
    sftp.handle(id, Buffer.from(String(handles)));
  };
  const local = (path: string): Promise<string> => confine(root, path);

  on('REALPATH', (id, path: string) => sftp.name(id, [{ filename: virtualPath(path), longname: '' } as FileEntry]));
  on('STAT', async (id, path: string) => sftp.attrs(id, attributesOf(await fs.stat(await local(path)))));
  on('LSTAT', async (id, path: string) => sftp.attrs(id, attributesOf(await fs.lstat(await local(path)))));
  on('FSTAT', async (id, handle: Buffer) => sftp.attrs(id, attributesOf(await held(files, handle).stat())));
  on('OPEN', async (id, path: string, flags: number) =>
    issue(id, files, await fs.open(await local(path), flagsOf(flags))),
  );
  on('READ', async (id, handle: Buffer, position: number, length: number) => {
    const buffer = Buffer.allocUnsafe(Math.min(length, MAX_READ));
    const { bytesRead } = await held(files, handle).read(buffer, 0, buffer.length, position);
    if (bytesRead === 0) sftp.status(id, STATUS_CODE.EOF);
    else sftp.data(id, buffer.subarray(0, bytesRead));
  });
  act('WRITE', async (handle: Buffer, position: number, data: Buffer) => {
    for (let at = 0; at < data.length;) {
      at += (await held(files, handle).write(data, at, data.length - at, position + at)).bytesWritten;
    }
  });
  act('CLOSE', async (handle: Buffer) => {
    if (folders.delete(handle.toString())) return;
    const file = held(files, handle);
    files.delete(handle.toString());
    await file.close();
  });
  on('OPENDIR', async (id, path: string) => {
    const folder = await local(path);
    issue(id, folders, { path: folder, names: await fs.readdir(folder) });
  });
  on('READDIR', async (id, handle: Buffer) => {
    const entries = await nextEntries(held(folders, handle));
    if (entries.length === 0) sftp.status(id, STATUS_CODE.EOF);
    else sftp.name(id, entries);
  });
  act('MKDIR', async (path: string) => fs.mkdir(await local(path)));
  act('RMDIR', async (path: string) => fs.rmdir(await local(path)));
  act('REMOVE', async (path: string) => fs.unlink(await local(path)));
  act('RENAME', async (from: string, to: string) => {
    const [source, target] = [await local(from), await local(to)];
    // This version of SFTP never overwrites.
    if (await fs.lstat(target).catch(() => undefined)) throw Object.assign(new Error('exists'), { code: 'EEXIST' });
    await fs.rename(source, target);
  });

  const release = (): void => {
    gone = true;
    queue = queue.then(async () => {
      await Promise.allSettled([...files.values()].map((file) => file.close()));
      files.clear();
    });
  };
  sftp.on('error', release);
  // OpenSSH's sftp waits for our end of the stream before it exits.
  sftp.on('end', () => {
    release();
    queue = queue.then(() => sftp.end()).catch(() => undefined);
  });
  return release;
}

function held<T>(table: Map<string, T>, handle: Buffer): T {
  const value = table.get(handle.toString());
  if (value === undefined) throw new Error('unknown handle');
  return value;
}

async function nextEntries(folder: OpenFolder): Promise<FileEntry[]> {
  const entries: FileEntry[] = [];
  while (entries.length < NAMES_PER_REPLY && folder.names.length > 0) {
    const filename = folder.names.pop() as string;
    // A consumer may have taken the file since the folder was read.
    const stats = await fs.lstat(join(folder.path, filename)).catch(() => undefined);
    if (stats) entries.push({ filename, longname: filename, attrs: attributesOf(stats) });
  }
  return entries;
}

function attributesOf({ mode, uid, gid, size, atimeMs, mtimeMs }: Stats): Attributes {
  return { mode, uid, gid, size, atime: Math.floor(atimeMs / 1000), mtime: Math.floor(mtimeMs / 1000) };
}

function flagsOf(flags: number): number {
  const when = (bit: number, flag: number): number => (flags & bit ? flag : 0);
  return (
    when(OPEN_MODE.WRITE, flags & OPEN_MODE.READ ? constants.O_RDWR : constants.O_WRONLY) |
    when(OPEN_MODE.APPEND, constants.O_APPEND) |
    when(OPEN_MODE.CREAT, constants.O_CREAT) |
    when(OPEN_MODE.TRUNC, constants.O_TRUNC) |
    when(OPEN_MODE.EXCL, constants.O_EXCL)
  );
}

function statusFor(error: unknown): number {
  const code = codeOf(error);
  if (code === 'ENOENT' || code === 'ENOTDIR') return STATUS_CODE.NO_SUCH_FILE;
  return code === 'EACCES' || code === 'EPERM' ? STATUS_CODE.PERMISSION_DENIED : STATUS_CODE.FAILURE;
}
