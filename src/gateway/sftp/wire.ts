import { UsageError } from '../../platform/errors.js';
import type { Item } from '../folders/item.js';

// SFTP version 3, as OpenSSH speaks it.

const MAX_PACKET = 256 * 1024 + 1024;

export const REQUEST = {
  ...{ INIT: 1, OPEN: 3, CLOSE: 4, READ: 5, WRITE: 6, LSTAT: 7, FSTAT: 8, SETSTAT: 9, FSETSTAT: 10, OPENDIR: 11 },
  ...{ READDIR: 12, REMOVE: 13, MKDIR: 14, RMDIR: 15, REALPATH: 16, STAT: 17, RENAME: 18, EXTENDED: 200 },
};
export const ANSWER = { VERSION: 2, STATUS: 101, HANDLE: 102, DATA: 103, NAME: 104, ATTRS: 105, EXTENDED: 201 };
export const STATUS = { OK: 0, EOF: 1, NO_SUCH_FILE: 2, PERMISSION_DENIED: 3, FAILURE: 4, UNSUPPORTED: 8 };
export const OPEN = { WRITE: 2, APPEND: 4, TRUNCATE: 16 };
const HAS = { SIZE: 1, OWNER: 2, MODE: 4, TIMES: 8 };

export async function* packetsOf(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    while (rest.length >= 4) {
      const length = rest.readUInt32BE();
      if (length < 5 || length > MAX_PACKET) throw new UsageError(`An SFTP packet cannot have ${length} bytes.`);
      if (rest.length < 4 + length) break;
      yield rest.subarray(4, 4 + length);
      rest = rest.subarray(4 + length);
    }
  }
}

export class Fields {
  constructor(private rest: Buffer) {}

  uint32(): number {
    return this.take(4).readUInt32BE();
  }

  uint64(): number {
    return Number(this.take(8).readBigUInt64BE());
  }

  bytes(): Buffer {
    return this.take(this.uint32());
  }

  /** The size in a set of attributes. Nothing else in them has a meaning for an entry. */
  size(): number | undefined {
    return this.uint32() & HAS.SIZE ? this.uint64() : undefined;
  }

  private take(length: number): Buffer {
    if (length > this.rest.length) throw new UsageError('The SFTP request is cut short. Use another client.');
    const taken = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return taken;
  }
}

/** A number is written in 32 bits, and bytes after their length. */
export type Field = number | Buffer;

export function packet(type: number, ...fields: Field[]): Buffer {
  const length = fields.reduce<number>((sum, field) => sum + 4 + (typeof field === 'number' ? 0 : field.length), 1);
  const bytes = Buffer.allocUnsafe(4 + length);
  let at = bytes.writeUInt8(type, bytes.writeUInt32BE(length));
  for (const field of fields) {
    at = bytes.writeUInt32BE(typeof field === 'number' ? field : field.length, at);
    if (typeof field !== 'number') at += field.copy(bytes, at);
  }
  return bytes;
}

export function attributesOf({ folder, size, time }: Item): Field[] {
  const seconds = Math.floor(time / 1000);
  const present = HAS.SIZE | HAS.OWNER | HAS.MODE | HAS.TIMES;
  return [present, Math.floor(size / 2 ** 32), size % 2 ** 32, 0, 0, folder ? 0o40755 : 0o100644, seconds, seconds];
}
