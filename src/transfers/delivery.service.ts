import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { deviceFolders, findDeviceFolders } from '../directory/drives.js';
import { textStyleOf } from '../directory/terminal.schema.js';
import { OutputsService } from '../entries/outputs.service.js';
import { checkWholeReports } from '../entries/reports/report-output.js';
import type { OutputSource } from '../formats/records/shape.js';
import { Clock } from '../platform/clock.js';
import { recordsIn, type Slice, sliceEntries, volumeOf } from '../queue/delivery-slices.js';
import { remotePathOf } from '../queue/obstacles.js';
import { holderOf } from '../queue/request.entity.js';
import { RequestsService } from '../queue/requests.service.js';
import { SettleService } from '../queue/settle.service.js';
import { AgentTransport } from '../transports/agent/agent-transport.js';
import type { Transport } from '../transports/transport.js';
import { announce } from './agent/announce.js';
import { fitVolume } from './agent/fit-volume.js';
import { EntryContent } from './entry-content.service.js';
import { FollowerDelivery } from './followers/follower-delivery.service.js';
import { noticeName } from './names.js';
import { place } from './place.js';
import { folderOf, Placing } from './placing.js';
import type { Run } from './run.js';

/** Keeps the Acceptor's AZ_FMCD within the 32,767 characters that Windows allows a variable. */
const MAX_ANNOUNCED = 1000;

/** Runs a delivery: the data, then the record of it, then the notice file, then an agent's Acceptor. */
@Injectable()
export class DeliveryService {
  constructor(
    private readonly outputs: OutputsService,
    private readonly contents: EntryContent,
    private readonly followers: FollowerDelivery,
    private readonly requests: RequestsService,
    private readonly settle: SettleService,
    private readonly clock: Clock,
  ) {}

  async deliver(run: Run, transport: Transport): Promise<void> {
    run.activity.enter('delivering');
    const agent = transport instanceof AgentTransport ? transport : undefined;
    if (!run.journal.delivered && run.journal.data?.phase !== 'placed') {
      await this.placeData(run, transport);
      if (run.request.state === 'waiting') return;
      const followers = await this.followers.deliver(run, transport);
      run.followers = await run.commit(async (tx, request) => {
        await this.settle.delivered(tx, request);
        if (!run.params.notice && !agent && request.journal!.delivered) await this.settle.succeed(tx, request);
        return this.followers.conclude(tx, request, followers);
      });
    }
    if (run.request.state === 'done') return;
    if (run.params.notice && run.journal.delivered) await this.placeNotice(run, transport);
    const notes = agent ? await announce(run, agent) : [];
    await run.commit(async (tx, request) => {
      if (notes.length > 0) await this.requests.update(tx, request, { notes: [...request.notes, ...notes] });
      if (run.journal.delivered) return this.settle.succeed(tx, request);
      const what = `Volume ${run.journal.volumes!.count} is complete. Put the next medium in at ${run.terminal.id}.`;
      await this.settle.awaitVolume(tx, request, what);
    });
  }

  private async placeData(run: Run, transport: Transport): Promise<void> {
    const { params } = run;
    const { entries, folders } = await run.commit(async (tx, request) => ({
      entries: await this.outputs.heldBy(tx, holderOf(request)),
      folders: await deviceFolders(tx, run.terminal, params.device),
    }));
    const path = remotePathOf(folders, run.request.fileId, params);
    const { volumes, carried, data } = run.journal;
    if (volumes && !data && !path.includes('?') && (await transport.stat(path)) !== 'missing') {
      const what = `${path} is already there, and volume ${volumes.count + 1} must not replace it. Change the medium, or take the file away.`;
      return run.commit((tx, request) => this.settle.awaitVolume(tx, request, what));
    }
    const isReport = entries[0]?.kind === 'report';
    if (isReport) checkWholeReports(params);
    const all = sliceEntries(entries, params.maxRecords);
    // A request that began with an agent ends in volumes, even if the terminal's protocol has changed since.
    const inVolumes = transport instanceof AgentTransport || volumes !== undefined || carried !== undefined;
    const slices = inVolumes ? await this.nextVolume(run, all) : all;
    const writeMode = volumes ? 'create' : (params.writeMode ?? 'create-or-replace');
    const content = isReport ? await this.contents.ofReports(run, entries) : this.contents.ofData(run, slices);
    await place(new Placing(run, transport, content, 'data'), { path, writeMode }, this.clock.now());
  }

  /** Without MCBYTE everything is one volume. Once a consumer may have seen a volume, its records stay the same. */
  private async nextVolume(run: Run, all: Slice[]): Promise<Slice[]> {
    const from = run.journal.volumes?.records ?? 0;
    if (run.request.committed) return volumeOf(all, from, run.journal.carried!.records);
    const left = recordsIn(all) - from;
    const { volumeKilobytes: size } = run.params;
    const render = (count: number): AsyncIterable<Buffer> =>
      this.contents.ofData(run, volumeOf(all, from, count)).from(0);
    let records = size === undefined ? left : await fitVolume(left, size, render);
    // Joined bank entries lose all end records but the last, and output knows that only of an entry that another follows.
    const last = volumeOf(all, from, records).at(-1);
    if (last?.entry.shape?.bank && last.take === undefined && records < left) records--;
    const slices = volumeOf(all, from, records);
    const entries = slices.slice(0, MAX_ANNOUNCED).map(({ entry }) => entry.id);
    const origins = new Set(slices.map(({ entry }) => entry.origin));
    const origin = origins.size === 1 ? [...origins][0]! : '*';
    await run.record({ carried: { entries, origin, records, more: records < left } });
    return slices;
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
    const content = this.contents.ofSources(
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
}
