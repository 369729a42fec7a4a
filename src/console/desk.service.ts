import { Injectable } from '@nestjs/common';
import { planUpload } from '../batch/upload.service.js';
import { findCatalogRow } from '../directory/catalog.js';
import { CatalogRow, Subscriber } from '../directory/directory.entity.js';
import { fileDefinition, kindOfFile } from '../directory/lookup.js';
import { findMenu } from '../directory/menus.js';
import { DEFAULT_HOST_SUBSCRIBER } from '../directory/records.schema.js';
import { Seat } from '../directory/seat.js';
import { SiteRecords } from '../directory/site-records.service.js';
import { inputFrom } from '../entries/terminal-conversion.js';
import { sharesOf } from '../entries/visibility.js';
import { COLLECTION } from '../formats/jcl/transfer-parameters.js';
import type { ParameterTable } from '../formats/jcl/values.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import type { Principal } from '../platform/principal.js';
import type { Desk, OwnMenu, UploadForm, UploadQuery } from './desk.schema.js';
import { MOST_COUNTED } from './limits.js';

const PENDING = `
  SELECT file_id, origin, count(*) AS entries FROM (
    SELECT file_id, origin FROM entries
    WHERE destination = :destination AND state = 'pending' AND kind = :kind AND file_id || '' IN (:...fileIds)
    ORDER BY seq LIMIT ${MOST_COUNTED}) oldest
  GROUP BY file_id, origin ORDER BY file_id, origin`;

/** What a terminal user has to take, and what it can send. */
@Injectable()
export class DeskService {
  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
  ) {}

  read(principal: Principal): Promise<Desk> {
    return this.database.transaction(async (tx) => ({
      pending: await this.pending(tx, principal),
      uploads: await this.uploads(tx, await Seat.of(tx, principal)),
    }));
  }

  uploadForm(command: UploadQuery, principal: Principal): Promise<UploadForm> {
    return this.database.transaction(async (tx) => {
      const { params, row, terminal, file } = await planUpload(tx, principal, command);
      const table: ParameterTable = COLLECTION;
      return {
        params,
        locked: (row?.locked ?? []).flatMap((name) => table[name]?.sets ?? []),
        code: inputFrom(terminal.definition, params, file).options.code!,
      };
    });
  }

  /** Without the items that the user has no right to. */
  menu(principal: Principal): Promise<OwnMenu> {
    return this.database.transaction(async (tx) => {
      const seat = await Seat.of(tx, principal);
      const menu = await findMenu(tx, this.records, seat.terminal.definition);
      const items: OwnMenu['items'] = [];
      for (const item of menu?.items ?? []) {
        const file = await fileDefinition(tx, await kindOfFile(tx, item.file), item.file);
        const subscriber = seat.subscribers.find((own) => seat.mayUse(file, item.direction, own));
        if (subscriber) items.push({ ...item, subscriber: subscriber.code });
      }
      return { title: menu?.title ?? null, items };
    });
  }

  private async pending(tx: Tx, principal: Principal): Promise<Desk['pending']> {
    const groups = new Map<string, Desk['pending'][number]>();
    for (const { destination, kind, fileIds } of await sharesOf(tx, principal)) {
      if (!destination || fileIds.length === 0) continue;
      type Row = { file_id: string; origin: string; entries: number };
      for (const row of await query<Row>(tx, PENDING, { destination, kind, fileIds })) {
        const { id: fileId, name = null, unit } = await fileDefinition(tx, kind, row.file_id);
        const origin = unit === 'origin' ? row.origin : null;
        const key = [kind, fileId, destination, origin].join(' ');
        const entries = row.entries + (groups.get(key)?.entries ?? 0);
        const joinable = kind === 'data' && unit !== 'entry';
        groups.set(key, { kind, fileId, fileName: name, destination, origin, entries, joinable });
      }
    }
    return [...groups.values()];
  }

  private async uploads(tx: Tx, seat: Seat): Promise<Desk['uploads']> {
    const rows = await tx.find(CatalogRow, { select: { fileId: true, party: true }, where: { direction: 'collect' } });
    const named = async (id: string): Promise<{ id: string; name: string | null }> => ({
      id,
      name: (await tx.findOneBy(Subscriber, { code: id }))?.name ?? null,
    });
    const fallback = [await named(DEFAULT_HOST_SUBSCRIBER)];
    const uploads: Desk['uploads'] = [];
    for (const file of await seat.files(tx)) {
      const origins = seat.subscribers.filter((subscriber) => seat.mayUse(file, 'collect', subscriber));
      if (origins.length === 0) continue;
      const destinations = [];
      for (const destination of new Set(rows.filter((row) => row.fileId === file.id).map((row) => row.party))) {
        const key = { direction: 'collect' as const, fileId: file.id, destination, origin: origins[0]!.code };
        if (await findCatalogRow(tx, key, seat.terminal)) destinations.push(await named(destination));
      }
      uploads.push({
        id: file.id,
        name: file.name ?? null,
        origins: origins.map(({ code, name }) => ({ id: code, name })),
        destinations: destinations.length > 0 ? destinations : fallback,
        inCatalog: destinations.length > 0,
      });
    }
    return uploads;
  }
}
