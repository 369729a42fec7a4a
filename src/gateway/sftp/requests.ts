import { DataError, type Fault, UsageError, ZashikiError } from '../../platform/errors.js';
import type { Folders } from '../folders/folders.service.js';
import { type Download, folderItem, forbidden, type Item, type Upload } from '../folders/item.js';
import { resolvePath } from '../folders/paths.js';
import { longName } from '../long-name.js';
import { NameCode } from '../name-code.js';
import type { Visit } from '../visit.js';
import { ANSWER, attributesOf, type Field, Fields, OPEN, packet, REQUEST, STATUS } from './wire.js';
import { unlikelyWriteLength } from './write-length.js';

const MAX_HANDLES = 64;
/** OpenSSH drops a connection on a packet above 256 KiB. */
const MAX_READ = 255 * 1024;
const NAMES_PER_ANSWER = 50;
const POSIX_RENAME = 'posix-rename@openssh.com';
const LIMITS = 'limits@openssh.com';
const EXTENSIONS = [POSIX_RENAME, '1', LIMITS, '1'].map((text) => Buffer.from(text));
const NOTHING = Buffer.alloc(0);
const STATUS_OF: Partial<Record<Fault, number>> = {
  'not-found': STATUS.NO_SUCH_FILE,
  forbidden: STATUS.PERMISSION_DENIED,
  unauthorized: STATUS.PERMISSION_DENIED,
};

interface Handle {
  upload?: Upload;
  /** The last write had the length that we named. */
  endsOnFullPiece?: boolean;
  download?: Download;
  unlisted?: Item[];
}
type Answer = [type: number, ...fields: Field[]];

const status = (code: number, text: Buffer): Answer => [ANSWER.STATUS, code, text, NOTHING];
const OK = status(STATUS.OK, Buffer.from('Success'));
const EOF = status(STATUS.EOF, Buffer.from('End of file'));
const UNSUPPORTED = status(STATUS.UNSUPPORTED, Buffer.from('The host does not offer this operation.'));

function needed<T>(value: T | undefined): T {
  if (value === undefined) throw new UsageError('The handle is not open for this request. Open the file again.');
  return value;
}

/** Answers the requests of one SFTP channel. */
export class SftpRequests {
  private readonly handles = new Map<string, Handle>();
  private readonly names = new NameCode();
  private issued = 0;
  private lastTold?: string;
  private writeLength?: number;

  constructor(
    private readonly folders: Folders,
    private readonly visit: Visit,
    private readonly tell: (line: Buffer) => void,
  ) {}

  async answer(request: Buffer): Promise<Buffer> {
    if (request[0] === REQUEST.INIT) return packet(ANSWER.VERSION, 3, ...EXTENSIONS);
    const fields = new Fields(request.subarray(1));
    const id = fields.uint32();
    const [type, ...rest] = await this.perform(request[0]!, fields).catch((error: unknown) => this.refuse(error));
    return packet(type, id, ...rest);
  }

  /** What the client has left open is broken. */
  async close(): Promise<void> {
    const handles = [...this.handles.values()];
    this.handles.clear();
    for (const { upload, download } of handles)
      await (upload?.abort() ?? download?.end('cut'))?.catch((error: unknown) => this.visit.explain(error));
  }

  private async refuse(error: unknown): Promise<Answer> {
    const { fault, message } = await this.visit.explain(error);
    // OpenSSH shows only "Failure" for a status, but passes on the channel's standard error.
    if (fault !== 'not-found' && message !== this.lastTold) this.tell(this.names.encode(`${message}\n`));
    this.lastTold = message;
    return status(STATUS_OF[fault] ?? STATUS.FAILURE, this.names.encode(message));
  }

  private async perform(type: number, fields: Fields): Promise<Answer> {
    const { folders, visit } = this;
    const path = (): string => resolvePath('/', this.names.decode(fields.bytes()));
    const handle = (): Handle => needed(this.handles.get(fields.bytes().toString()));
    switch (type) {
      case REQUEST.REALPATH:
        return [ANSWER.NAME, 1, this.names.encode(path()), NOTHING, 0];
      case REQUEST.STAT:
      case REQUEST.LSTAT:
        return [ANSWER.ATTRS, ...attributesOf(await folders.stat(visit, path()))];
      case REQUEST.FSTAT: {
        const { upload, download } = handle();
        const item = download?.item ?? { ...folderItem(''), folder: !upload, size: upload?.size ?? 0 };
        return [ANSWER.ATTRS, ...attributesOf(item)];
      }
      case REQUEST.OPENDIR:
        return this.issue(async () => ({ unlisted: await folders.list(visit, path()) }));
      case REQUEST.READDIR: {
        const items = needed(handle().unlisted).splice(0, NAMES_PER_ANSWER);
        return items.length === 0 ? EOF : [ANSWER.NAME, items.length, ...items.flatMap((item) => this.describe(item))];
      }
      case REQUEST.OPEN:
        return this.issue(() => this.open(path(), fields.uint32(), fields.size()));
      case REQUEST.READ: {
        const download = needed(handle().download);
        const position = fields.uint64();
        if (position >= download.item.size) return EOF;
        return [ANSWER.DATA, await download.read(position, Math.min(fields.uint32(), MAX_READ))];
      }
      case REQUEST.WRITE: {
        const [open, position, bytes] = [handle(), fields.uint64(), fields.bytes()];
        open.endsOnFullPiece = bytes.length === this.writeLength;
        return needed(open.upload)
          .write(position, bytes)
          .then(() => OK);
      }
      case REQUEST.CLOSE:
        return this.finish(fields.bytes().toString());
      case REQUEST.FSETSTAT: {
        const [{ upload }, size] = [handle(), fields.size()];
        if (size !== undefined) await needed(upload).resize(size);
        return OK;
      }
      case REQUEST.SETSTAT: {
        const [item, size] = [await folders.stat(visit, path()), fields.size()];
        if ((size ?? item.size) !== item.size) throw forbidden('A closed file cannot be resized. Upload it again.');
        return OK;
      }
      case REQUEST.REMOVE:
        return folders.remove(visit, path()).then(() => OK);
      case REQUEST.MKDIR:
        return folders.makeFolder(visit, path()).then(() => OK);
      case REQUEST.RMDIR:
        return folders.removeFolder(path());
      case REQUEST.EXTENDED:
        return this.extended(fields.bytes().toString(), fields);
      case REQUEST.RENAME:
        return folders.rename(visit, path(), path()).then(() => OK);
      default:
        return UNSUPPORTED;
    }
  }

  private async extended(name: string, fields: Fields): Promise<Answer> {
    if (name === POSIX_RENAME) return this.perform(REQUEST.RENAME, fields);
    if (name !== LIMITS) return UNSUPPORTED;
    this.writeLength ??= unlikelyWriteLength();
    // The longest packet, read and write, and the most handles, in 64 bits each.
    return [ANSWER.EXTENDED, ...[256 * 1024, 64 * 1024, this.writeLength, MAX_HANDLES].flatMap((limit) => [0, limit])];
  }

  private describe(item: Item): Field[] {
    return [this.names.encode(item.name), this.names.encode(longName(item)), ...attributesOf(item)];
  }

  private async open(path: string, flags: number, size: number | undefined): Promise<Handle> {
    if (!(flags & (OPEN.WRITE | OPEN.APPEND))) return { download: await this.folders.download(this.visit, path) };
    const mode = flags & OPEN.TRUNCATE ? 'replace' : flags & OPEN.APPEND ? 'append' : 'keep';
    const upload = await this.folders.upload(this.visit, path, mode);
    try {
      // WinSCP announces the size, which lets us tell a short file from a whole one.
      if (size && mode === 'replace') await upload.resize(size);
    } catch (error) {
      await upload.abort();
      throw error;
    }
    return { upload };
  }

  private async issue(open: () => Promise<Handle>): Promise<Answer> {
    if (this.handles.size >= MAX_HANDLES)
      throw new ZashikiError('conflict', `${MAX_HANDLES} files and folders are open. Close some.`);
    const name = String(++this.issued);
    this.handles.set(name, await open());
    return [ANSWER.HANDLE, Buffer.from(name)];
  }

  private async finish(name: string): Promise<Answer> {
    const { upload, download, endsOnFullPiece } = needed(this.handles.get(name));
    this.handles.delete(name);
    if (upload && endsOnFullPiece) {
      await upload.abort();
      throw new DataError(`The upload looks interrupted after ${upload.size} bytes. Connect again, and repeat it.`);
    }
    await (upload?.finish() ?? download?.end('closed'));
    return OK;
  }
}
