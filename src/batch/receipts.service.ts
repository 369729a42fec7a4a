import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Clock, DAY } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import { type Caller, COMMAND_ID_DAYS } from '../platform/http/caller.js';
import type { CommandResult } from './command.schema.js';
import { Receipt } from './receipt.entity.js';

export const fingerprintOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex');

/** Each principal has its own IDs, so that none can read or block another's command. */
const keyOf = ({ principal, commandId }: Caller): string | undefined => commandId && `${principal.name}/${commandId}`;

/** Makes a command take effect once, however often a broken connection makes its caller send it. */
@Injectable()
export class Receipts {
  private readonly underWay = new Map<Promise<unknown>, string>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Runs `work` in a transaction, unless a command with this ID has committed. `command` is all that makes it this command. */
  once(caller: Caller, command: unknown, work: (tx: Tx) => Promise<CommandResult>): Promise<CommandResult> {
    const id = keyOf(caller);
    return this.database.transaction(async (tx) => {
      if (id === undefined) return work(tx);
      const fingerprint = fingerprintOf(command);
      const receipt = await tx.findOneBy(Receipt, { id });
      if (receipt?.fingerprint === fingerprint) return { ...receipt.result, repeated: true };
      if (receipt)
        throw new UsageError(
          `Command ID ${caller.commandId} was used for other parameters or other data. Give each command its own.`,
        );
      const result = await work(tx);
      await tx.insert(Receipt, { id, fingerprint, result, at: this.clock.now() });
      await tx.delete(Receipt, { at: LessThan(this.clock.now() - COMMAND_ID_DAYS * DAY) });
      return result;
    });
  }

  /** Marks a command as under way, so that `find` does not deny one that is about to commit. */
  track<T>(caller: Caller, work: Promise<T>): Promise<T> {
    const id = keyOf(caller);
    if (id !== undefined) this.underWay.set(work, id);
    return work.finally(() => this.underWay.delete(work));
  }

  async find(caller: Caller): Promise<CommandResult> {
    const id = keyOf(caller);
    await Promise.allSettled([...this.underWay].filter(([, other]) => other === id).map(([work]) => work));
    const read = (tx: Tx): Promise<Receipt | null> => tx.findOneBy(Receipt, { id });
    // Another node may be about to commit it.
    const receipt = (await this.database.transaction(read)) ?? (await this.database.transaction(read, { alone: true }));
    if (!receipt)
      throw new ZashikiError(
        'not-found',
        `No command with the ID ${caller.commandId} has taken effect in the last ${COMMAND_ID_DAYS} days.`,
      );
    return { ...receipt.result, repeated: true };
  }
}
