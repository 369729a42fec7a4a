import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { syncFolder } from '../platform/files.js';
import { PIECE_BYTES, type Question } from '../transports/agent/protocol.js';
import { TransportError } from '../transports/transport.js';

const MAX_OPEN = 16;
const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC, O_APPEND } = constants;
const FLAGS = {
  read: O_RDONLY,
  create: O_WRONLY | O_CREAT | O_TRUNC,
  append: O_WRONLY | O_CREAT | O_APPEND,
  resume: O_WRONLY,
};
/** Absent on Windows. */
const NO_FOLLOW = (constants.O_NOFOLLOW as number | undefined) ?? 0;

interface OpenFile {
  handle: FileHandle;
  path: string;
  /** `null`: at the end. */
  position: number | null;
}

/** The files that one link has open, by the host's numbers. */
export class OpenFiles {
  private readonly files = new Map<number, OpenFile>();

  async open(path: string, { file, kind, offset }: Extract<Question, { op: 'open' }>): Promise<void> {
    if (this.files.has(file) || this.files.size >= MAX_OPEN)
      throw new TransportError('refused', 'Too many files are open. Try again.');
    const handle = await open(path, FLAGS[kind] | NO_FOLLOW);
    this.files.set(file, { handle, path, position: kind === 'append' ? null : offset });
    if (kind !== 'resume') return;
    await this.use(file, async () => {
      if ((await handle.stat()).size < offset)
        throw new TransportError('refused', `The file ends before byte ${offset}. It must be sent from the start.`);
      await handle.truncate(offset);
    });
  }

  read(file: number): Promise<Buffer> {
    return this.use(file, async (open) => {
      const { buffer, bytesRead } = await open.handle.read(Buffer.alloc(PIECE_BYTES), 0, PIECE_BYTES, open.position);
      if (open.position !== null) open.position += bytesRead;
      return buffer.subarray(0, bytesRead);
    });
  }

  write(file: number, data: Buffer): Promise<void> {
    return this.use(file, async (open) => {
      for (let at = 0; at < data.length;) {
        const { bytesWritten } = await open.handle.write(data, at, data.length - at, open.position);
        at += bytesWritten;
        if (open.position !== null) open.position += bytesWritten;
      }
    });
  }

  async commit(file: number): Promise<void> {
    await this.use(file, async ({ handle, path }) => {
      await handle.sync();
      await handle.close();
      await syncFolder(dirname(path));
    });
    this.files.delete(file);
  }

  /** A broken append is read back later and may count as whole, so what was written is synced here too. */
  async close(file: number): Promise<void> {
    const open = this.files.get(file);
    this.files.delete(file);
    if (open?.position === null) await open.handle.sync().catch(() => undefined);
    await open?.handle.close().catch(() => undefined);
  }

  async closeAll(): Promise<void> {
    for (const file of [...this.files.keys()]) await this.close(file);
  }

  /** A failure closes the file, so that the pieces already under way cannot land behind a gap. */
  private async use<T>(file: number, work: (open: OpenFile) => Promise<T>): Promise<T> {
    const open = this.files.get(file);
    if (!open) throw new TransportError('refused', 'The file was closed after an earlier failure.');
    try {
      return await work(open);
    } catch (error) {
      await this.close(file);
      throw error;
    }
  }
}
