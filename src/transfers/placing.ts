import { posix } from 'node:path';
import type { Placement } from '../queue/journal.js';
import type { Transport } from '../transports/transport.js';
import type { Content } from './content.js';
import { isRefusal, type Run } from './run.js';

export const folderOf = (path: string): string => posix.dirname(path).replace(/^\.$/, '');

/** One remote file on its way: what the steps of a delivery share. */
export class Placing {
  constructor(
    readonly run: Run,
    readonly transport: Transport,
    readonly content: Content,
    readonly slot: 'data' | 'notice',
  ) {}

  get state(): Placement {
    return this.run.journal[this.slot]!;
  }

  record(changes: Partial<Placement>): Promise<void> {
    return this.run.record({ [this.slot]: { ...this.state, ...changes } });
  }

  /** Writes a new file. Its folder is made only when that proves necessary, which saves round trips. */
  async create(path: string): Promise<void> {
    try {
      await this.transport.write(path, this.content.from(0), { kind: 'create' });
    } catch (error) {
      if (!isRefusal(error) || !error.untouched || folderOf(path) === '') throw error;
      await this.transport.makeFolder(folderOf(path)).catch((cause) => {
        throw isRefusal(cause) && error.kind !== 'missing' ? error : cause;
      });
      await this.transport.write(path, this.content.from(0), { kind: 'create' });
    }
  }
}
