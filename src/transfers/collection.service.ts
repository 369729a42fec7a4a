import { Injectable } from '@nestjs/common';
import { findCatalogRow } from '../directory/catalog.js';
import { deviceFolders } from '../directory/drives.js';
import { fileDefinition } from '../directory/lookup.js';
import type { FileDefinition } from '../directory/records.schema.js';
import { bankNotes } from '../entries/bank/notes.js';
import { EntriesService, type NewEntry } from '../entries/entries.service.js';
import { Entry } from '../entries/entry.entity.js';
import { chooseChain } from '../entries/extraction-content.service.js';
import { editsRecords, Intake } from '../entries/intake.service.js';
import { digestOf } from '../entries/payload-store.service.js';
import { checkFileSize, Spool } from '../entries/spool.service.js';
import { inputFrom, refuseEmpty } from '../entries/terminal-conversion.js';
import { tallyNotes } from '../formats/tally-notes.js';
import { DataError, sentence } from '../platform/errors.js';
import { Settings } from '../platform/settings.js';
import { remotePathOf } from '../queue/obstacles.js';
import { RequestEntry } from '../queue/request.entity.js';
import { RequestsService } from '../queue/requests.service.js';
import { SettleService } from '../queue/settle.service.js';
import { type Transport, TransportError } from '../transports/transport.js';
import { CollectedSource } from './collected-source.entity.js';
import { type Copy, download } from './download.js';
import { matchFiles, type ReadyFile, readyFiles } from './ready-files.js';
import { isRefusal, type Run } from './run.js';
import { checkSourceFolder, findUndeleted, removeSource } from './sources.js';

interface Collection {
  run: Run;
  transport: Transport;
  file: FileDefinition;
  whenEmpty?: string;
  /** Entries of this request, which its own creation mode must not erase. */
  made: Set<string>;
}

export function entrySpecOf({ request, params, terminal }: Run, source: string): NewEntry {
  return {
    ...{ kind: 'data', fileId: request.fileId, destination: request.destination, origin: request.origin! },
    ...{ creation: params.creation, comment: params.comment, fileName: params.fileName, step: request.step },
    ...{ actor: `terminal ${terminal.id} (request ${request.id}: ${source})`, inputTerminal: terminal.id },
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
      whenEmpty: row?.whenEmpty,
      made: new Set(taken.map((source) => source.entryId)),
    };
    const name = remotePathOf(folders, run.request.fileId, run.params);
    const owed = taken.filter((source) => source.removalOwed);
    await checkSourceFolder(run, transport, name, owed[0]);
    for (const source of owed) await removeSource(run, transport, source, true);

    const several = name.includes('*');
    const takenPaths = new Set(taken.map((source) => source.path));
    const paths = (several ? await matchFiles(run, transport, name) : [name]).filter((path) => !takenPaths.has(path));

    // One bad file does not hold up the others.
    const failures: (DataError | TransportError)[] = [];
    const failedPaths: string[] = [];
    for await (const ready of readyFiles(run, transport, paths, !several)) {
      await this.collectFile(collection, ready).catch((error: unknown) => {
        if (error instanceof DataError)
          failures.push(
            error.message.startsWith(ready.path)
              ? error
              : new DataError(`${ready.path}: ${error.message}`, error.status),
          );
        else if (isRefusal(error) && !transport.closed) failures.push(error);
        else throw error;
        failedPaths.push(ready.path);
      });
    }
    const [failure] = failures;
    if (failure && several) {
      const names = failedPaths.slice(0, 20).join(', ') + (failedPaths.length > 20 ? '…' : '');
      failure.message = `${sentence(failure.message)} ${collection.made.size} file(s) were collected, and ${failures.length} failed: ${names}`;
    }
    if (failure) throw failure;
    await run.commit((tx, request) => this.settle.succeed(tx, request));
  }

  private async collectFile(collection: Collection, ready: ReadyFile): Promise<void> {
    const { run, transport } = collection;
    checkFileSize(ready.size, this.settings.maxFileBytes);
    const spec = entrySpecOf(run, ready.path);
    const source = await this.entries.whileIncoming(spec, async (entryId) => {
      const copy = await download(run, transport, this.spool, ready);
      const earlier = await findUndeleted(run, ready, copy.path);
      return earlier ? this.adopt(run, earlier) : this.store(collection, spec, entryId, ready, copy);
    });
    if (run.params.deleteSource) await removeSource(run, transport, source, false);
  }

  /** The file is already an entry. If that is still pending it joins this step, so that the job's fget finds it. */
  private async adopt(run: Run, source: CollectedSource): Promise<CollectedSource> {
    const { entryId, path } = source;
    const note = `${path} had already been collected as entry ${entryId}, so no new entry was made.`;
    await run.commit(async (tx, request) => {
      if (request.notes.includes(note)) return;
      if (await tx.existsBy(Entry, { id: entryId, state: 'pending' })) {
        await tx.insert(RequestEntry, { requestId: request.id, entryId });
        if (request.step !== null) await tx.update(Entry, { id: entryId }, { step: request.step });
      }
      await this.requests.update(tx, request, { notes: [...request.notes, note] });
    });
    return source;
  }

  private async store(
    collection: Collection,
    spec: NewEntry,
    entryId: string,
    ready: ReadyFile,
    { path, digest }: Copy,
  ): Promise<CollectedSource> {
    const { run, made } = collection;
    const { options, editing } = inputFrom(run.terminal.definition, run.params, collection.file);
    const plugins = chooseChain(undefined, collection.file.onStore);
    const asReceived = plugins || editsRecords(editing) ? (digest ?? (await digestOf(path))) : undefined;
    const source = await this.intake.take(
      { path, digest, label: ready.path, options, editing: () => editing, plugins, signal: run.signal },
      (parts, tally) => {
        const part = parts[0]!;
        refuseEmpty(part.stats.records, collection.whenEmpty);
        return run.commit(async (tx, request) => {
          const entry = await this.entries.complete(tx, spec, part, entryId, made);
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
          await tx.update(
            CollectedSource,
            { terminal: row.terminal, path: row.path, removalOwed: true },
            { removalOwed: false },
          );
          await tx.insert(CollectedSource, row);
          await this.requests.update(tx, request, {
            journal: { ...request.journal!, collected: true, removing: removalOwed, settleTries: 0 },
            records: request.records + part.stats.records,
            bytes: request.bytes + ready.size,
            notes: [...request.notes, ...tallyNotes(tally), ...bankNotes(entry, part)],
          });
          return row;
        });
      },
    );
    made.add(entryId);
    return source;
  }
}
