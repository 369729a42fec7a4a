import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Audit } from '../auth/audit.service.js';
import { Terminal } from '../directory/directory.entity.js';
import { getSubscriber, terminalsOf } from '../directory/lookup.js';
import { Database } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { OrderChange, OrderQuery, OrderView } from './record.schema.js';

const viewOf = (terminals: Terminal[]): OrderView =>
  terminals.map(({ id, definition }) => ({ id, name: definition.name ?? null }));

/** The order that `AUTOnn` counts. */
@Injectable()
export class TerminalOrder {
  constructor(
    private readonly database: Database,
    private readonly audit: Audit,
  ) {}

  read({ subscriber, printers }: OrderQuery): Promise<OrderView> {
    return this.database.transaction(async (tx) =>
      viewOf(await terminalsOf(tx, (await getSubscriber(tx, subscriber)).code, printers)),
    );
  }

  /** As in an apply, the terminals share out their own places. */
  change({ subscriber, printers }: OrderQuery, { from, to }: OrderChange, actor: string): Promise<OrderView> {
    return this.database.transaction(async (tx) => {
      const { code } = await getSubscriber(tx, subscriber);
      const stored = await terminalsOf(tx, code, printers);
      const ids = stored.map(({ id }) => id);
      if (!isDeepStrictEqual(ids, from))
        throw new ZashikiError(
          'conflict',
          `Somebody has changed the terminals of ${code} since you read them. Read them again, and repeat your change.`,
          'STALE',
        );
      for (const [at, id] of to.entries()) {
        if (id === from[at]) continue;
        await tx.update(Terminal, { id }, { position: stored[at]!.position });
        await this.audit.write(tx, actor, 'site.updated', `terminals ${id}`, `order: number ${at + 1} of ${code}`);
      }
      return viewOf(await terminalsOf(tx, code, printers));
    });
  }
}
