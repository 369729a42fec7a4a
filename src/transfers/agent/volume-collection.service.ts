import { Injectable } from '@nestjs/common';
import { findCatalogRow } from '../../directory/catalog.js';
import { deviceFolders } from '../../directory/drives.js';
import { fileDefinition } from '../../directory/lookup.js';
import { textStyleOf } from '../../directory/terminal.schema.js';
import { bankNotes } from '../../entries/bank/notes.js';
import { Conversion } from '../../entries/conversion.service.js';
import { EntriesService } from '../../entries/entries.service.js';
import { chooseChain } from '../../entries/extraction-content.service.js';
import { Intake } from '../../entries/intake.service.js';
import { digestOf } from '../../entries/payload-store.service.js';
import { checkFileSize, Spool } from '../../entries/spool.service.js';
import { inputFrom, refuseEmpty } from '../../entries/terminal-conversion.js';
import { tallyNotes } from '../../formats/tally-notes.js';
import { DataError, sentence, UsageError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import { remotePathOf } from '../../queue/obstacles.js';
import { RequestEntry } from '../../queue/request.entity.js';
import { RequestsService } from '../../queue/requests.service.js';
import { SettleService } from '../../queue/settle.service.js';
import type { Transport } from '../../transports/transport.js';
import { entrySpecOf } from '../collection.service.js';
import { download } from '../download.js';
import { readyFiles } from '../ready-files.js';
import { isRefusal, type Run } from '../run.js';
import { joinVolumes } from './join-volumes.js';
import { VolumeStore } from './volume-store.service.js';

/** MCCHG: reads one volume for each confirmation, and after the last makes one entry of them all. */
@Injectable()
export class VolumeCollection {
  constructor(
    private readonly entries: EntriesService,
    private readonly intake: Intake,
    private readonly conversion: Conversion,
    private readonly spool: Spool,
    private readonly volumes: VolumeStore,
    private readonly requests: RequestsService,
    private readonly settle: SettleService,
    private readonly settings: Settings,
  ) {}

  async collect(run: Run, transport: Transport): Promise<void> {
    run.activity.enter('collecting');
    const { request, params, terminal } = run;
    const folders = await run.commit((tx) => deviceFolders(tx, terminal, params.device));
    const path = remotePathOf(folders, request.fileId, params);
    if (run.journal.gathered?.last) return this.store(run, path);
    if (path.includes('*')) throw new UsageError('MCCHG=Y reads one file from each volume. Give a DSNM without *.');
    if (params.deleteSource)
      throw new UsageError('With MCCHG=Y, INIT would delete a volume before its entry exists. Leave one of them out.');

    let trouble = '';
    try {
      await this.readVolume(run, transport, path);
    } catch (error) {
      // A wrong or missing medium must not cost the volumes already read.
      if (!run.journal.gathered || !(isRefusal(error) || error instanceof DataError)) throw error;
      trouble = `${sentence(error.message)} `;
    }
    const count = run.journal.gathered!.volumes.length;
    const what = `${trouble}${count} volume(s) read. Put the next one in at ${terminal.id}, or if that was the last add --last.`;
    await run.commit((tx, current) => this.settle.awaitVolume(tx, current, what));
  }

  private async readVolume(run: Run, transport: Transport, path: string): Promise<void> {
    const { volumes = [], fresh } = run.journal.gathered ?? {};
    // The host stopped between reading this volume and asking for the next.
    if (fresh) return;
    for await (const ready of readyFiles(run, transport, [path], true)) {
      const bytes = volumes.reduce((sum, volume) => sum + volume.size, ready.size);
      checkFileSize(bytes, this.settings.maxFileBytes);
      const { path: local, digest } = await download(run, transport, this.spool, ready);
      const { sha256 } = digest ?? (await digestOf(local));
      const same = volumes.findIndex((volume) => volume.sha256 === sha256 && volume.modified === ready.modified);
      if (same >= 0) throw new DataError(`${path} is volume ${same + 1} again, and was not read twice.`);
      await this.volumes.keep(local, run.request.id, volumes.length);
      const volume = { sha256, size: ready.size, modified: ready.modified };
      await run.record({ gathered: { volumes: [...volumes, volume], fresh: true } });
    }
  }

  private async store(run: Run, label: string): Promise<void> {
    const { terminal, params, signal } = run;
    const { volumes } = run.journal.gathered!;
    const { file, row } = await run.commit(async (tx, request) => ({
      file: await fileDefinition(tx, 'data', request.fileId),
      row: await findCatalogRow(tx, request, terminal),
    }));
    const paths = volumes.map((_, index) => this.volumes.pathOf(run.request.id, index));
    for (const [index, path] of paths.entries()) {
      if ((await digestOf(path)).sha256 !== volumes[index]!.sha256)
        throw new DataError(`The host's copy of volume ${index + 1} is damaged. Collect the volumes again.`);
    }
    const { options, editing } = inputFrom(terminal.definition, params, file);
    const { newline } = textStyleOf(terminal.definition);
    const spec = entrySpecOf(run, `${label}, ${volumes.length} volume(s)`);
    const input = { label, options, editing: () => editing, plugins: chooseChain(undefined, file.onStore), signal };

    const make = async (entryId: string, path: string): Promise<void> => {
      await this.spool.fill(path, joinVolumes(paths, { ...options, tables: this.conversion.tables }, newline));
      await this.intake.take({ ...input, path }, ([part], tally) =>
        run.commit(async (tx, request) => {
          refuseEmpty(part!.stats.records, row?.whenEmpty);
          const entry = await this.entries.complete(tx, spec, part!, entryId);
          await tx.insert(RequestEntry, { requestId: request.id, entryId });
          await this.requests.update(tx, request, {
            records: part!.stats.records,
            bytes: volumes.reduce((sum, volume) => sum + volume.size, 0),
            notes: [...request.notes, ...tallyNotes(tally), ...bankNotes(entry, part!)],
          });
          await this.settle.succeed(tx, request);
        }),
      );
    };
    await this.entries.whileIncoming(spec, (entryId) => this.spool.withFile((path) => make(entryId, path)));
  }
}
