import { Injectable } from '@nestjs/common';
import type { CommandResult } from '../batch/command.schema.js';
import { RequestCommands } from '../batch/request-commands.service.js';
import { controlledPrinters, getTerminal } from '../directory/lookup.js';
import { type Share, sharesOf } from '../entries/visibility.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import type { Principal } from '../platform/principal.js';
import { QueueViews } from '../queue/queue-views.service.js';
import type { OwnPrint, OwnPrinter, OwnRequests } from './desk.schema.js';
import { getReadableEntry } from '../entries/readable-entry.js';
import { RequestSearches } from './request-search.service.js';
import type { Page, RequestRow } from './search.schema.js';

const printersOf = async (tx: Tx, principal: Principal): Promise<string[]> =>
  (await controlledPrinters(tx, await getTerminal(tx, principal.terminal!))).map(({ id }) => id);

const isOwn = ({ direction, subscriber, fileId, print }: RequestRow, shares: Share[]): boolean =>
  shares.some(
    (share) =>
      (direction === 'deliver' ? share.destination : share.origin) === subscriber &&
      share.kind === (print ? 'report' : 'data') &&
      share.fileIds.includes(fileId),
  );

/** Whoever stands at a shared printer must know that it waits, but not for whose report. */
function shown(row: RequestRow, shares: Share[]): RequestRow {
  const plain = { ...row, issuedBy: '', notes: [] };
  if (isOwn(row, shares)) return plain;
  const names = { fileId: '', fileName: null, subscriber: '', subscriberName: null, destination: '', origin: null };
  return { ...plain, ...names, entries: [], error: null, remotePath: null };
}

/** The requests at a terminal user's own terminal, and at the printers that it controls. */
@Injectable()
export class OwnDevices {
  constructor(
    private readonly database: Database,
    private readonly requests: RequestSearches,
    private readonly views: QueueViews,
    private readonly commands: RequestCommands,
  ) {}

  printers(principal: Principal): Promise<OwnPrinter[]> {
    return this.database.transaction(async (tx) => {
      const all = await this.views.terminalViews(tx, new Map());
      return (await printersOf(tx, principal)).map((id) => ({
        ...all.find((one) => one.id === id)!,
        queued: undefined,
      }));
    });
  }

  list(filter: OwnRequests, principal: Principal): Promise<Page<RequestRow>> {
    return this.database.transaction(async (tx) => {
      const devices = [principal.terminal!, ...(await printersOf(tx, principal))];
      const { items, next } = await this.requests.page(tx, filter, devices);
      const shares = await sharesOf(tx, principal);
      return { items: items.map((row) => shown(row, shares)), next };
    });
  }

  /** Answers a wait for paper, a medium or a recovery. Any other wait is for an operator of the host. */
  answer(id: number, principal: Principal, work: () => Promise<unknown>): Promise<RequestRow> {
    return this.act(id, principal, ({ awaits }) => awaits !== null, 'waits for nothing at this terminal', work);
  }

  /** Cancels a print, or closes a broken one. */
  end(id: number, principal: Principal, work: () => Promise<unknown>): Promise<RequestRow> {
    const may = (row: RequestRow, shares: Share[]): boolean =>
      row.print !== null && row.state !== 'in-doubt' && isOwn(row, shares);
    return this.act(
      id,
      principal,
      may,
      'is not a print of your own, or is in doubt. Ask an operator of the host',
      work,
    );
  }

  async print({ entryId, ...options }: OwnPrint, caller: Caller): Promise<CommandResult> {
    const printers = await this.database.transaction(async (tx) => {
      await getReadableEntry(tx, entryId, caller.principal);
      return printersOf(tx, caller.principal);
    });
    const { terminal = printers[0] } = options;
    if (terminal === undefined || !printers.includes(terminal))
      throw new ZashikiError(
        'forbidden',
        `This terminal can print only on its own printers: ${printers.join(', ') || 'it has none'}.`,
      );
    return this.commands.printEntry(entryId, { ...options, terminal }, caller);
  }

  private async act(
    id: number,
    principal: Principal,
    may: (row: RequestRow, shares: Share[]) => boolean,
    refusal: string,
    work: () => Promise<unknown>,
  ): Promise<RequestRow> {
    const shares = await this.database.transaction(async (tx) => {
      const [row] = await this.requests.rows(tx, [id]);
      if (!row?.terminal || ![principal.terminal, ...(await printersOf(tx, principal))].includes(row.terminal))
        throw new UsageError(`There is no request ${id} at terminal ${principal.terminal} or its printers.`);
      const shares = await sharesOf(tx, principal);
      if (!may(row, shares)) throw new ZashikiError('conflict', `Request ${id} ${refusal}.`);
      return shares;
    });
    await work();
    return shown((await this.database.transaction((tx) => this.requests.rows(tx, [id])))[0]!, shares);
  }
}
