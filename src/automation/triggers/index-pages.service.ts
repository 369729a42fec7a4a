import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { Terminal } from '../../directory/directory.entity.js';
import { fileDefinition, getTerminal } from '../../directory/lookup.js';
import { TerminalsService } from '../../directory/terminals.service.js';
import { Clock, wallTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { ZashikiError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import { Shutdown } from '../../platform/shutdown.js';
import { TransferRequest } from '../../queue/request.entity.js';
import { isTemporaryName, temporaryPath } from '../../transfers/names.js';
import { refusalOf } from '../../transfers/publish.js';
import { connect } from '../../transports/connect.js';
import type { Transport } from '../../transports/transport.js';
import { type IndexedFile, renderIndex } from './index-template.js';
import { DEFAULT_INDEX_NAME, remoteFolderOf } from './reactions.service.js';
import type { IndexPageDefinition } from './trigger.schema.js';

const MAX_FILES = 1000;

type Delivered = Map<string, Partial<IndexedFile>>;

/** A reader never sees half a page, unless the terminal cannot rename. */
async function publish(transport: Transport, terminal: Terminal, path: string, html: string): Promise<void> {
  const connection = terminal.definition.connection!;
  const write = (to: string): Promise<void> =>
    transport.write(to, Readable.from([Buffer.from(html)]), { kind: 'create' });
  if (connection.publish === 'direct') return write(path);
  const temp = temporaryPath(connection, remoteFolderOf(path), '0');
  try {
    await write(temp);
    if (!(await refusalOf(transport.rename(temp, path, true)))) return;
    // Some servers will not rename onto a file.
    await transport.remove(path);
    await transport.rename(temp, path, true);
  } catch (error) {
    await transport.remove(temp).catch(() => undefined);
    throw error;
  }
}

/** インデックスページ: lists a remote folder as it is now, and writes the page into it. */
@Injectable()
export class IndexPages {
  constructor(
    private readonly database: Database,
    private readonly terminals: TerminalsService,
    private readonly settings: Settings,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
  ) {}

  /** Returns what it did. */
  async write(page: IndexPageDefinition, folder: string): Promise<string> {
    const { terminal, delivered } = await this.database.transaction(async (tx) => ({
      terminal: await getTerminal(tx, page.terminal),
      delivered: await this.deliveredTo(tx, page.terminal),
    }));
    if (terminal.held) throw new ZashikiError('conflict', `Terminal ${terminal.id} is held.`);
    const own = page.name ?? DEFAULT_INDEX_NAME;
    const { signal } = this.shutdown;
    const transport = await connect(this.terminals.endpointOf(terminal), signal);
    const drop = (): void => transport.destroy();
    signal.addEventListener('abort', drop);
    try {
      const names = (await transport.list(folder))
        .filter((name) => name !== own && !name.startsWith('.'))
        .filter((name) => !isTemporaryName(name, terminal.definition.connection!))
        .sort();
      const files: IndexedFile[] = [];
      // Unique names sort by time, so the last are the newest.
      for (const name of names.slice(-MAX_FILES)) {
        const path = posix.join(folder, name);
        const stat = await transport.stat(path);
        if (stat === 'missing') continue;
        const bytes = stat === 'unknown' ? undefined : stat.size;
        files.push({ ...delivered.get(path), name, href: encodeURIComponent(name), bytes });
      }
      const html = renderIndex(page.template, {
        ...{ title: page.title ?? `${terminal.id} /${folder}`, terminal: terminal.id, folder: `/${folder}`, files },
        updatedAt: wallTime(this.clock.now(), this.settings.timeZone),
        more: Math.max(names.length - MAX_FILES, 0),
      });
      await publish(transport, terminal, posix.join(folder, own), html);
      return `The page lists ${files.length} file(s).`;
    } finally {
      signal.removeEventListener('abort', drop);
      await transport.close();
    }
  }

  private async deliveredTo(tx: Tx, terminal: string): Promise<Delivered> {
    const requests = await tx.find(TransferRequest, {
      select: { id: true, fileId: true, records: true, endedAt: true, journal: true },
      where: { terminal, state: 'done', direction: 'deliver' },
      order: { id: 'DESC' },
      take: MAX_FILES,
    });
    const names = new Map<string, string>();
    const delivered: Delivered = new Map();
    for (const { fileId, records, endedAt, journal } of requests.reverse()) {
      if (!names.has(fileId)) names.set(fileId, (await fileDefinition(tx, 'data', fileId)).name ?? fileId);
      const deliveredAt = wallTime(endedAt!, this.settings.timeZone);
      if (journal?.data)
        delivered.set(journal.data.path, { fileId, fileName: names.get(fileId), records, deliveredAt });
    }
    return delivered;
  }
}
