import { LessThan, MoreThan } from 'typeorm';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import { Entry } from '../entries/entry.entity.js';
import { splitRemoteName } from '../formats/jcl/remote-name.js';
import type { Tx } from '../platform/database/database.js';
import { TransferRequest } from './request.entity.js';

export const remoteNameOf = (fileId: string, params: TransferParams): string => params.remoteName ?? fileId.slice(0, 8);

const placeOf = (fileId: string, params: TransferParams): string =>
  [params.device, ...splitRemoteName(remoteNameOf(fileId, params))].join('/').toUpperCase();

/** Why a delivery has to wait for an operator, if it has to. */
export async function findObstacle(
  tx: Tx,
  request: TransferRequest,
  terminal: string,
  params: TransferParams,
): Promise<string | undefined> {
  if (request.direction !== 'deliver' || request.confirmed) return undefined;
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
  const place = placeOf(request.fileId, params);
  if (place.includes('?')) return undefined;
  const doubts = await tx.findBy(TransferRequest, { state: 'in-doubt', terminal, direction: 'deliver' });
  const doubt = doubts.find((other) => placeOf(other.fileId, other.resolved ?? {}) === place);
  return doubt && `Request ${doubt.id} to the same remote file is in doubt. Resolve it, ${goOn}`;
}
