import { Injectable } from '@nestjs/common';
import type { Tx } from '../platform/database/database.js';
import type { Entry } from './entry.entity.js';

/** The outbox that tells automation/ what happened, in the transaction that made it happen. */
@Injectable()
export class Happenings {
  /** `event` is the name in the entry's history; `entry` is already changed. */
  entryChanged(tx: Tx, entry: Entry, event: string, actor: string, detail: string | undefined): Promise<void> {
    void [tx, entry, event, actor, detail];
    return Promise.resolve();
  }

  /** An input has failed, and left no entry. */
  inputFailed(
    tx: Tx,
    input: Pick<Entry, 'kind' | 'fileId' | 'destination' | 'origin'> & { actor: string; inputTerminal?: string },
    cause: unknown,
  ): Promise<void> {
    void [tx, input, cause];
    return Promise.resolve();
  }
}
