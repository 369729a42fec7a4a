import { LessThan, MoreThan } from 'typeorm';
import type { Terminal } from '../directory/directory.entity.js';
import { findDeviceFolders } from '../directory/drives.js';
import { getSubscriber } from '../directory/lookup.js';
import { mayServe } from '../directory/output-rules.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import { Entry } from '../entries/entry.entity.js';
import { splitRemoteName } from '../formats/jcl/remote-name.js';
import type { Tx } from '../platform/database/database.js';
import { TransferRequest } from './request.entity.js';

/** DSNM, or its default, below the folders of its device. */
export function remotePathOf(folders: string[], fileId: string, params: TransferParams): string {
  return [...folders, ...splitRemoteName(params.remoteName ?? fileId.slice(0, 8))].join('/');
}

/** Why a request has to wait for an operator, if it has to. */
export async function findObstacle(
  tx: Tx,
  request: TransferRequest,
  terminal: Terminal,
  params: TransferParams,
): Promise<string | undefined> {
  // The site may have changed since the request was issued.
  if (!request.forced && !mayServe(await getSubscriber(tx, request.subscriber), terminal)) {
    return `${terminal.id} is no longer a terminal of ${request.subscriber}. Use zashiki request move ${request.id} TERMINAL, or cancel it.`;
  }
  if (terminal.prints !== (request.print !== null))
    return `${terminal.id} is ${terminal.prints ? 'now' : 'no longer'} a printer. Use zashiki request move ${request.id} TERMINAL, or cancel it.`;
  if (request.direction !== 'deliver' || request.print || request.confirmed) return undefined;
  const goOn = `or let this one go with zashiki request confirm ${request.id}.`;

  if (request.orderSeq !== null) {
    const earlier = {
      fileId: request.fileId,
      destination: request.destination,
      state: 'pending' as const,
      seq: LessThan(request.orderSeq),
    };
    const behind = await tx.findOneBy(Entry, [
      { ...earlier, deliveryFailed: true },
      { ...earlier, deliveredRecords: MoreThan(0) },
    ]);
    if (behind)
      return `${request.fileId} is ordered, and the earlier entry ${behind.id} has not been delivered. Deliver or erase it, ${goOn}`;
  }

  // Writing to the same file would bury the evidence that the operator needs.
  const doubts = await tx.findBy(TransferRequest, { state: 'in-doubt', terminal: terminal.id, direction: 'deliver' });
  if (doubts.length === 0) return undefined;
  const folders = (await findDeviceFolders(tx, terminal, params.device)) ?? [];
  const path = remotePathOf(folders, request.fileId, params).toUpperCase();
  const doubt = doubts.find((other) => other.journal?.data?.path.toUpperCase() === path);
  return doubt && `Request ${doubt.id} to the same remote file is in doubt. Resolve it, ${goOn}`;
}
