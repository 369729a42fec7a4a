import { Injectable } from '@nestjs/common';
import { findCatalogRow } from '../directory/catalog.js';
import { deviceFolders } from '../directory/drives.js';
import { fileDefinition } from '../directory/lookup.js';
import type { FileDefinition } from '../directory/records.schema.js';
import { textStyleOf } from '../directory/terminal.schema.js';
import { EntriesService, type NewEntry } from '../entries/entries.service.js';
import { chooseChain } from '../entries/extraction-content.service.js';
import { type Editing, editsRecords, type Input, Intake } from '../entries/intake.service.js';
import { digestOf } from '../entries/payload-store.service.js';
import { checkFileSize, Spool } from '../entries/spool.service.js';
import { splitRemoteName } from '../formats/jcl/remote-name.js';
import { inputShape } from '../formats/input-shape.js';
import { tallyNotes } from '../formats/tally-notes.js';
import { DataError } from '../platform/errors.js';
import { Settings } from '../platform/settings.js';
import { remoteNameOf } from '../queue/obstacles.js';
import { RequestEntry } from '../queue/request.entity.js';
import { RequestsService } from '../queue/requests.service.js';
import { SettleService } from '../queue/settle.service.js';
import { type Transport, TransportError } from '../transports/transport.js';
import { CollectedSource } from './collected-source.entity.js';
import { download } from './download.js';
import { isSame, matchFiles, type ReadyFile, readyFiles } from './ready-files.js';
import { isRefusal, type Run } from './run.js';

interface Collection {
  run: Run;
  transport: Transport;
  file: FileDefinition;
  refusesEmpty: boolean;
  /** Entries of this request, which its own creation mode must not erase. */
  made: Set<string>;
}

const statOf = (source: CollectedSource): ReadyFile => ({
  path: source.path,
  size: source.size,
  modified: source.modified ?? undefined,
});

function inputOf({ run: { params, terminal }, file }: Collection): { options: Input['options']; editing: Editing } {
  const binary = params.mode === 'binary' || params.mode === 'libin';
  const toEbcdic = binary && params.mapBytes === true;
  const toJips = !binary && (params.kanji === 'convert' || params.kanji === 'without-shifts');
  const usual = toEbcdic
    ? 'shift_jis'
    : binary || file.code === 'binary'
      ? 'binary'
      : textStyleOf(terminal.definition).code;
  return {
    options: { ...inputShape({ ...params, code: params.code ?? usual }, toEbcdic), headers: 'keep' },
    editing: {
      storeAs: toJips ? { code: 'jips-e', shifts: params.kanji === 'convert' } : undefined,
      storeSystem: toEbcdic ? 'ebcdic' : undefined,
    },
  };
}

/** Runs a collection: each complete file becomes one entry, and only then may INIT delete it. */
@Injectable()
export class CollectionService {
  constructor(
    private readonly entries: EntriesService,
    private readonly intake: Intake,
    private readonly spool: Spool,
    private readonly requests: RequestsService,
    private readonly settle: SettleService,
    private readonly settings: Settings,
  ) {}

  async collect(run: Run, transport: Transport): Promise<void> {
    run.activity.enter('collecting');
    const { folders, file, row, taken } = await run.commit(async (tx, request) => ({
      folders: await deviceFolders(tx, run.terminal, run.params.device),
      file: await fileDefinition(tx, 'data', request.fileId),
      row: await findCatalogRow(tx, request, run.terminal),
      taken: await tx.findBy(CollectedSource, { requestId: request.id }),
    }));
    const collection = {
      run,
      transport,
      file,
      refusesEmpty: row?.whenEmpty === 'failure',
      made: new Set(taken.map((source) => source.entryId)),
    };
    for (const source of taken) if (source.removalOwed) await this.removeSource(collection, source, true);

    const name = [...folders, ...splitRemoteName(remoteNameOf(run.request.fileId, run.params))].join('/');
    const several = name.includes('*');
    const takenPaths = new Set(taken.map((source) => source.path));
    const paths = (several ? await matchFiles(run, transport, name) : [name]).filter((path) => !takenPaths.has(path));

    // One bad file does not hold up the others.
    const failures: (DataError | TransportError)[] = [];
    for await (const ready of readyFiles(run, transport, paths, !several)) {
      await this.collectFile(collection, ready).catch((error: unknown) => {
        if (error instanceof DataError) failures.push(new DataError(`${ready.path}: ${error.message}`, error.status));
        else if (isRefusal(error) && !transport.closed) failures.push(error);
        else throw error;
      });
    }
    const [failure] = failures;
    if (failure && failures.length > 1) failure.message += ` ${failures.length - 1} more file(s) failed too.`;
    if (failure) throw failure;
    await run.commit((tx, request) => this.settle.succeed(tx, request));
  }

  private async collectFile(collection: Collection, ready: ReadyFile): Promise<void> {
    const { run, transport } = collection;
    const { request, params, terminal } = run;
    checkFileSize(ready.size, this.settings.maxFileBytes);
    const spec: NewEntry = {
      ...{ kind: 'data', fileId: request.fileId, destination: request.destination, origin: request.origin! },
      ...{ creation: params.creation, comment: params.comment, fileName: params.fileName, step: request.step },
      ...{ actor: `terminal ${terminal.id} (request ${request.id}: ${ready.path})`, inputTerminal: terminal.id },
    };
    const source = await this.entries.whileIncoming(spec, async (entryId) => {
      const path = await download(run, transport, this.spool, ready);
      return (await this.findUndeleted(run, ready, path)) ?? this.store(collection, spec, entryId, ready, path);
    });
    if (params.deleteSource) await this.removeSource(collection, source, false);
  }

  /** An earlier request collected this very file and failed to delete it: it must not become a second entry. */
  private async findUndeleted(run: Run, ready: ReadyFile, local: string): Promise<CollectedSource | undefined> {
    const owed = await run.commit((tx) =>
      tx.findBy(CollectedSource, { terminal: run.terminal.id, path: ready.path, removalOwed: true }),
    );
    const alike = owed.filter((source) => isSame(statOf(source), ready));
    const sha256 = alike.length > 0 ? (await digestOf(local)).sha256 : undefined;
    const same = alike.find((source) => source.sha256 === sha256);
    if (!same) return undefined;
    const note = `${ready.path} had already been collected as entry ${same.entryId}, so no new entry was made.`;
    await run.commit((tx, request) =>
      this.requests.update(tx, request, { notes: [...new Set([...request.notes, note])] }),
    );
    return same;
  }

  private async store(
    collection: Collection,
    spec: NewEntry,
    entryId: string,
    ready: ReadyFile,
    path: string,
  ): Promise<CollectedSource> {
    const { run, made } = collection;
    const { options, editing } = inputOf(collection);
    const plugins = chooseChain(undefined, collection.file.onStore);
    const asReceived = plugins || editsRecords(editing) ? await digestOf(path) : undefined;
    const source = await this.intake.take(
      { path, label: ready.path, options, editing: () => editing, plugins, signal: run.signal },
      ([part], tally) => {
        if (!part || (part.stats.records === 0 && collection.refusesEmpty)) {
          throw new DataError('The file is empty, and its catalog row says whenEmpty: failure.', 'EMPTY');
        }
        return run.commit(async (tx, request) => {
          await this.entries.complete(tx, spec, part, entryId, made);
          await tx.insert(RequestEntry, { requestId: request.id, entryId });
          const removalOwed = run.params.deleteSource === true;
          const row = tx.create(CollectedSource, {
            ...{ requestId: request.id, terminal: run.terminal.id, entryId, removalOwed },
            ...{
              path: ready.path,
              size: ready.size,
              modified: ready.modified ?? null,
              sha256: (asReceived ?? part.payload).sha256,
            },
          });
          await tx.insert(CollectedSource, row);
          await this.requests.update(tx, request, {
            journal: { ...request.journal!, collected: true, removing: removalOwed, settleTries: 0 },
            records: request.records + part.stats.records,
            bytes: request.bytes + ready.size,
            notes: [...request.notes, ...tallyNotes(tally)],
          });
          return row;
        });
      },
    );
    made.add(entryId);
    return source;
  }

  /** Deletes only the file that was collected. After a break it is read again, since a new one may have its name. */
  private async removeSource({ run, transport }: Collection, source: CollectedSource, reread: boolean): Promise<void> {
    const { path } = source;
    try {
      const found = await transport.stat(path);
      if (found === 'unknown') throw new TransportError('refused', 'The server no longer reports on it.');
      if (
        isSame(statOf(source), found) &&
        (!reread || (await digestOf(transport.read(path))).sha256 === source.sha256)
      ) {
        // The done-file goes first: left alone it would vouch for the next, unfinished file.
        if (run.params.doneSuffix !== undefined) await transport.remove(path + run.params.doneSuffix);
        await transport.remove(path);
      }
    } catch (error) {
      if (error instanceof TransportError)
        error.message = `${path} was collected as entry ${source.entryId}, but not deleted. ${error.message}`;
      throw error;
    }
    await run.record({ removing: false }, (tx) =>
      tx.update(CollectedSource, { id: source.id }, { removalOwed: false }),
    );
  }
}
