import { In } from 'typeorm';
import { Membership, type Subscriber, type Terminal } from '../directory/directory.entity.js';
import { getTerminal, isOnline, terminalsOf } from '../directory/lookup.js';
import { checkTerminalServes } from '../directory/output-rules.js';
import { subscribersOf, type TerminalDefinition } from '../directory/terminal.schema.js';
import { isRoutingWord } from '../formats/jcl/identifiers.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { printerQueue, subscriberQueue, terminalQueue, TransferRequest } from './request.entity.js';

export interface Route {
  queue: string;
  /** Absent in a subscriber's queue. */
  terminal?: Terminal;
}

/** The subscribers' queues from which a terminal can take requests. */
export const sharedQueuesOf = (terminal: TerminalDefinition): string[] =>
  subscribersOf(terminal).map(terminal.printer ? printerQueue : subscriberQueue);

function checkKind(terminal: Terminal, prints: boolean): void {
  if (terminal.prints === prints) return;
  throw new UsageError(
    prints
      ? `${terminal.id} is not a printer. Name a printer, or deliver the report as a file with lset OUTREQ=S, outreq FUNC=SEND or send WXKB=W.`
      : `${terminal.id} is a printer, and takes no files. Name another terminal, or print a report with lset or outreq FUNC=PRINT.`,
  );
}

/** The queue for a terminal's ID, or for ANY, AUTO or AUTOnn. `prints`: among printers. */
export async function route(
  tx: Tx,
  subscriber: Subscriber,
  wanted: string,
  force?: boolean,
  prints = false,
): Promise<Route> {
  const to = (terminal: Terminal): Route => ({ queue: terminalQueue(terminal.id), terminal });
  if (!isRoutingWord(wanted)) {
    const terminal = await getTerminal(tx, wanted);
    checkKind(terminal, prints);
    checkTerminalServes(subscriber, terminal, force);
    return to(terminal);
  }
  const terminals = await terminalsOf(tx, subscriber.code, prints);
  const [first] = terminals;
  if (!first)
    throw new UsageError(
      `Subscriber ${subscriber.code} has no ${prints ? 'printer' : 'terminal'}. Name one with ${prints ? 'PRTID' : 'RTRMID'}, or add one to the site file.`,
    );
  if (wanted === 'ANY') return { queue: (prints ? printerQueue : subscriberQueue)(subscriber.code) };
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
  if (request.terminal !== null && request.queue === terminalQueue(request.terminal))
    return isOnline(await getTerminal(tx, request.terminal));
  const serving = await tx.findBy(Membership, { subscriber: request.subscriber, servesQueue: true });
  const ids = new Set(serving.map((row) => row.terminal));
  return (await terminalsOf(tx, request.subscriber, request.print !== null)).some(
    (terminal) => isOnline(terminal) && ids.has(terminal.id),
  );
}
