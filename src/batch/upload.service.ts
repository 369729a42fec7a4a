import { Injectable } from '@nestjs/common';
import { Logins } from '../auth/logins.service.js';
import type { CatalogKey } from '../directory/catalog.js';
import type { CatalogDefinition } from '../directory/catalog.schema.js';
import type { Terminal } from '../directory/directory.entity.js';
import { getSubscriber } from '../directory/lookup.js';
import { DEFAULT_HOST_SUBSCRIBER, type FileDefinition } from '../directory/records.schema.js';
import { Seat } from '../directory/seat.js';
import { collectionParamsSchema, pickParams, type TransferParams } from '../directory/transfer-params.schema.js';
import { EntriesService, type NewEntry } from '../entries/entries.service.js';
import { chooseChain } from '../entries/extraction-content.service.js';
import { Intake } from '../entries/intake.service.js';
import type { Digest } from '../entries/payload-store.service.js';
import { Spool } from '../entries/spool.service.js';
import { inputFrom, refuseEmpty } from '../entries/terminal-conversion.js';
import { tallyNotes } from '../formats/tally-notes.js';
import { Database, type Tx } from '../platform/database/database.js';
import { DataError, ZashikiError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import type { Principal } from '../platform/principal.js';
import type { CommandResult, StoreCommand } from './command.schema.js';
import { Receipts } from './receipts.service.js';
import { Report } from './report.js';

const TERMINAL_FIELDS = new Set([
  ...['fileId', 'destination', 'origin', 'inputName', 'comment', 'creation'],
  ...['code', 'shifts', 'mode', 'blockSize', 'inputSize'],
]);

export interface UploadPlan {
  key: CatalogKey & { origin: string };
  file: FileDefinition;
  terminal: Terminal;
  params: TransferParams;
  row?: CatalogDefinition;
}

/** Checks a terminal user's upload against its rights, and adds the catalog. */
export async function planUpload(tx: Tx, principal: Principal, command: StoreCommand): Promise<UploadPlan> {
  const others = Object.entries(command).filter(([name, value]) => value !== undefined && !TERMINAL_FIELDS.has(name));
  if (others.length > 0 || command.fileId === undefined) {
    throw new ZashikiError(
      'forbidden',
      'A terminal gives FLID, and may give only AKSCD, HKSCD, COMN, PMD, CODE, KIKO, RECSIZE, DLENG and OPT=(BIN|LIBIN).',
    );
  }
  const seat = await Seat.of(tx, principal);
  const origin = seat.subscriber(command.origin);
  const file = await seat.file(tx, command.fileId, 'collect', origin);
  const wanted = command.destination ?? DEFAULT_HOST_SUBSCRIBER;
  // Without the usual suggestion, which would list the other branches.
  const { code: destination } = await getSubscriber(tx, wanted).catch((error: unknown) => {
    throw error instanceof ZashikiError
      ? new ZashikiError('usage', `Subscriber ${wanted} is not defined. Check AKSCD.`, 'PRMERR')
      : error;
  });
  const key = { direction: 'collect' as const, fileId: file.id, destination, origin: origin.code };
  const { params, row } = await seat.params(tx, key, pickParams(collectionParamsSchema, command));
  if (origin.kind === 'host' && (params.creation ?? 'append') !== 'append') {
    throw new ZashikiError(
      'forbidden',
      `A terminal cannot erase entries from ${origin.code}, a host subscriber: they are not all its own. Use PMD=APPEND.`,
    );
  }
  return { key, file, terminal: seat.terminal, params, row };
}

/** A collection that the terminal starts, by the API or a built-in server. */
@Injectable()
export class UploadService {
  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly intake: Intake,
    private readonly spool: Spool,
    private readonly receipts: Receipts,
    private readonly logins: Logins,
  ) {}

  /** `data` is a stream, or the path of a finished spool file, which may be moved away. */
  async upload(command: StoreCommand, data: AsyncIterable<Buffer> | string, caller: Caller): Promise<CommandResult> {
    const { key, file, terminal, params, row } = await this.database.transaction((tx) =>
      planUpload(tx, caller.principal, command),
    );
    const { fileId, destination, origin } = key;
    const spec: NewEntry = {
      kind: 'data',
      fileId,
      destination,
      origin,
      actor: caller.actor,
      inputTerminal: terminal.id,
      creation: params.creation,
      comment: params.comment,
    };
    const { options, editing } = inputFrom(terminal.definition, params, file);
    const input = {
      options,
      editing: () => editing,
      plugins: chooseChain(undefined, file.onStore),
      label: command.inputName ?? 'the upload',
      signal: caller.gone,
    };

    const store = (path: string, entryId: string, digest?: Digest): Promise<CommandResult> =>
      this.intake.take({ ...input, path, digest }, async ([part], tally) => {
        // An upload can stay open for long, and its token or right may have gone meanwhile.
        const principal = await this.logins.refresh(caller.principal, caller.address);
        if (!principal)
          throw new ZashikiError(
            'unauthorized',
            'The token or user was revoked during the upload. Nothing was stored.',
          );
        return this.receipts.once(caller, ['upload', command, part!.payload.sha256], async (tx) => {
          caller.gone.throwIfAborted();
          await planUpload(tx, principal, command);
          refuseEmpty(part!.stats.records, row?.whenEmpty);
          const report = new Report();
          const entry = await this.entries.complete(tx, spec, part!, entryId);
          report.count([entry]);
          report.sayBankNotes(entry, part!);
          for (const note of tallyNotes(tally)) report.say('AZXW22', note);
          return params.loop ? { ...report.result, loop: true } : report.result;
        });
      });
    return this.entries
      .whileIncoming(spec, (entryId) =>
        typeof data === 'string'
          ? store(data, entryId)
          : this.spool.withFile((path) => this.spool.fill(path, data).then((digest) => store(path, entryId, digest))),
      )
      .catch((error: unknown) => {
        if (error instanceof DataError && /CODE=|OPT=/.test(error.message))
          error.message += " For an upload, the terminal's code and the catalog set these.";
        throw error;
      });
  }
}
