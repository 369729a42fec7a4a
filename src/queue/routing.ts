import { In } from 'typeorm';
import { Membership, type Subscriber, type Terminal } from '../directory/directory.entity.js';
import { getTerminal, isOnline, terminalsOf } from '../directory/lookup.js';
import { checkTerminalServes } from '../directory/output-rules.js';
import { isRoutingWord } from '../formats/jcl/identifiers.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { subscriberQueue, terminalQueue, TransferRequest } from './request.entity.js';

export interface Route {
  queue: string;
  /** Absent in a subscriber's queue. */
  terminal?: Terminal;
}

/** The queue for a terminal's ID, or for ANY, AUTO or AUTOnn. */
export async function route(tx: Tx, subscriber: Subscriber, wanted: string, force?: boolean): Promise<Route> {
  const to = (terminal: Terminal): Route => ({ queue: terminalQueue(terminal.id), terminal });
  if (!isRoutingWord(wanted)) {
    const terminal = await getTerminal(tx, wanted);
    checkTerminalServes(subscriber, terminal, force);
    return to(terminal);
  }
  const terminals = await terminalsOf(tx, subscriber.code);
  const [first] = terminals;
  if (!first)
    throw new UsageError(
      `Subscriber ${subscriber.code} has no terminal. Name one with RTRMID, or add one to the site file.`,
    );
  if (wanted === 'ANY') return { queue: subscriberQueue(subscriber.code) };
  if (wanted !== 'AUTO') return to(terminals[Number(wanted.slice('AUTO'.length)) - 1] ?? first);
  const online = terminals.filter(isOnline);
  for (const terminal of online) {
    if (!(await tx.existsBy(TransferRequest, { terminal: terminal.id, state: In(['running', 'queued']) })))
      return to(terminal);
  }
  return to(online[0] ?? first);
}

/** Whether some terminal that is online serves the request's queue. */
export async function isServed(tx: Tx, request: TransferRequest): Promise<boolean> {
  if (request.queue !== subscriberQueue(request.subscriber)) return isOnline(await getTerminal(tx, request.terminal!));
  const serving = await tx.findBy(Membership, { subscriber: request.subscriber, servesQueue: true });
  const ids = new Set(serving.map((row) => row.terminal));
  return (await terminalsOf(tx, request.subscriber)).some((terminal) => isOnline(terminal) && ids.has(terminal.id));
}
