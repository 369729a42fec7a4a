import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { deviceFolders, findDeviceFolders } from '../directory/drives.js';
import { textStyleOf } from '../directory/terminal.schema.js';
import { Conversion } from '../entries/conversion.service.js';
import { OutputsService } from '../entries/outputs.service.js';
import { PayloadStore } from '../entries/payload-store.service.js';
import { outputFor } from '../entries/terminal-conversion.js';
import { renderOutput } from '../formats/records/output.js';
import type { OutputOptions, OutputSource } from '../formats/records/shape.js';
import { Clock } from '../platform/clock.js';
import { sliceEntries } from '../queue/delivery-slices.js';
import { remotePathOf } from '../queue/obstacles.js';
import { holderOf } from '../queue/request.entity.js';
import { SettleService } from '../queue/settle.service.js';
import type { Transport } from '../transports/transport.js';
import { Content } from './content.js';
import { noticeName } from './names.js';
import { place } from './place.js';
import { folderOf, Placing } from './placing.js';
import type { Run } from './run.js';

/** Runs a delivery: the data, then the record of it, then the notice file. */
@Injectable()
export class DeliveryService {
  constructor(
    private readonly outputs: OutputsService,
    private readonly payloads: PayloadStore,
    private readonly conversion: Conversion,
    private readonly settle: SettleService,
    private readonly clock: Clock,
  ) {}

  async deliver(run: Run, transport: Transport): Promise<void> {
    run.activity.enter('delivering');
    if (!run.journal.delivered) {
      await this.placeData(run, transport);
      await run.commit(async (tx, request) => {
        await this.settle.delivered(tx, request);
        if (!run.params.notice) await this.settle.succeed(tx, request);
      });
    }
    if (run.request.state === 'done') return;
    if (run.params.notice) await this.placeNotice(run, transport);
    await run.commit((tx, request) => this.settle.succeed(tx, request));
  }

  private async placeData(run: Run, transport: Transport): Promise<void> {
    const { params } = run;
    const { entries, folders } = await run.commit(async (tx, request) => ({
      entries: await this.outputs.heldBy(tx, holderOf(request)),
      folders: await deviceFolders(tx, run.terminal, params.device),
    }));
    const slices = sliceEntries(entries, params.maxRecords);
    const sources = slices.map(({ entry, skip, take }) => ({ ...this.payloads.sourceOf(entry), skip, take }));
    const identity = slices.map(({ entry, skip, take }) => [entry.sha256, skip, take]);
    const path = remotePathOf(folders, run.request.fileId, params);
    const content = this.contentOf(run, sources, outputFor(run.terminal.definition, params), identity);
    await place(
      new Placing(run, transport, content, 'data'),
      { path, writeMode: params.writeMode ?? 'create-or-replace' },
      this.clock.now(),
    );
  }

  /** One record: path, file ID, destination, origin, records, bytes. */
  private async placeNotice(run: Run, transport: Transport): Promise<void> {
    const { fileId, destination, origin, records, bytes } = run.request;
    const dataPath = run.journal.data!.path;
    const drive = run.params.notice!.charAt(1);
    const folders = await run.commit((tx) =>
      drive && drive !== '*' ? deviceFolders(tx, run.terminal, drive) : findDeviceFolders(tx, run.terminal, '*'),
    );
    const quotedPath = /[",]/.test(dataPath) ? `"${dataPath.replaceAll('"', '""')}"` : dataPath;
    const record = [quotedPath, fileId, destination, origin ?? '*', records, bytes].join(',');
    const source: OutputSource = {
      open: () => Readable.from([Buffer.from(record)]),
      shape: { code: 'utf-8', framing: { kind: 'lines' } },
      label: 'the notice file',
    };
    const { code, newline } = textStyleOf(run.terminal.definition);
    const content = this.contentOf(
      run,
      [source],
      { mode: 'text', code: code === 'binary' ? 'utf-8' : code, newline },
      record,
    );
    const path = posix.join(folders?.join('/') ?? folderOf(dataPath), noticeName(run, dataPath));
    await place(
      new Placing(run, transport, content, 'notice'),
      { path, writeMode: 'create-or-replace' },
      this.clock.now(),
    );
  }

  private contentOf(run: Run, sources: OutputSource[], options: OutputOptions, identity: unknown): Content {
    const { tables } = this.conversion;
    return new Content(run, JSON.stringify([identity, options, tables]), (tally) =>
      renderOutput(sources, { ...options, tables }, tally),
    );
  }
}
