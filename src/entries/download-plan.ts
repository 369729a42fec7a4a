import { kindOfFile } from '../directory/lookup.js';
import { checkUnit } from '../directory/output-rules.js';
import { Seat } from '../directory/seat.js';
import { deliveryParamsSchema, pickParams } from '../directory/transfer-params.schema.js';
import type { Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import { defined } from '../platform/objects.js';
import type { Principal } from '../platform/principal.js';
import { Entry } from './entry.entity.js';
import type { DownloadPlan, ExtractCommand } from './extraction.schema.js';
import type { Selection } from './outputs.service.js';
import { reportOutput } from './reports/report-output.js';
import { outputFor } from './terminal-conversion.js';

/** A terminal user's extraction: only of its own subscribers' entries, by the catalog, converted for its terminal. */
export async function planDownload(
  tx: Tx,
  principal: Principal,
  command: ExtractCommand,
): Promise<DownloadPlan & { selection: Selection }> {
  const { step, inputTerminal, plugins, header1, header2, force } = command;
  if (Object.keys(defined({ step, inputTerminal, plugins, header1, header2, force })).length > 0) {
    throw new ZashikiError(
      'forbidden',
      'REQWRK, HTRMID, PLUGIN, HDR1, HDR2 and FORCE are for jobs on the host, not for a terminal. Leave them out.',
    );
  }
  const seat = await Seat.of(tx, principal);
  const entry = command.entryId === undefined ? undefined : await tx.findOneBy(Entry, { id: command.entryId });
  if (entry === null || (entry && !seat.subscribers.some(({ code }) => code === entry.destination))) {
    throw new ZashikiError(
      'forbidden',
      `There is no entry ${command.entryId} for terminal ${seat.terminal.id}. List its entries with zashiki entries.`,
    );
  }
  const destination = seat.subscriber(entry?.destination ?? command.destination);
  const fileId = entry?.fileId ?? command.fileId!;
  const kind = entry?.kind ?? command.kind ?? (await kindOfFile(tx, fileId));
  const file = await seat.file(tx, fileId, 'deliver', destination, kind);
  const origin = entry?.origin ?? command.origin;
  checkUnit(file, entry ? 'entry' : origin === undefined ? 'file' : 'origin');

  const key = { direction: 'deliver' as const, fileId: file.id, destination: destination.code, origin: origin ?? null };
  const { params } = await seat.params(tx, key, pickParams(deliveryParamsSchema, command), entry?.transfer);
  const output = outputFor(seat.terminal.definition, params);
  return {
    selection: { id: entry?.id, kind, fileId: file.id, destination: destination.code, origin },
    params,
    output: kind === 'report' ? reportOutput(output, params, seat.terminal.id) : output,
  };
}
