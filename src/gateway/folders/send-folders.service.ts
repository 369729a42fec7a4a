import { Injectable } from '@nestjs/common';
import { Audit } from '../../auth/audit.service.js';
import { planUpload, type UploadPlan, UploadService } from '../../batch/upload.service.js';
import { Subscriber } from '../../directory/directory.entity.js';
import { Seat } from '../../directory/seat.js';
import { inputFrom } from '../../entries/terminal-conversion.js';
import { hasTemporaryEnding } from '../../formats/jcl/remote-name.js';
import { DAY } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { DataError, ZashikiError } from '../../platform/errors.js';
import { explain } from '../../platform/explain.js';
import type { Caller } from '../../platform/http/caller.js';
import type { Draft, WriteMode } from './draft.js';
import { folderItem, forbidden, type Item, notFound, type Upload } from './item.js';
import { foldId } from './paths.js';
import { isTextInput } from './plain-text.js';
import { Recent } from './recent.js';
import { Staging } from './staging.service.js';
import { Turns } from './turns.js';

const ECHO_MS = 30_000;
/** Older than any file of the client's, so that none is skipped as unchanged. Some clients read 0 as unknown. */
const ECHO_TIME = 2 * DAY;

/** A folder below /send/, or with `name` a file in it. */
interface Place {
  plan: UploadPlan;
  folder: string;
  name?: string;
  path: string;
}

const ownerOf = ({ principal }: Caller): string => `${principal.name} at ${principal.terminal}`;

/** /send/. `parts` is the path below it. */
@Injectable()
export class SendFolders {
  /**
   * A stored upload is no longer a file, but clients check its size afterwards, rclone by another connection.
   * Its name is echoed briefly, and only while the connection that stored it lasts, so the next run finds nothing.
   */
  private readonly echoes = new Recent<{ size: number; gone: AbortSignal }>(10_000, ECHO_MS);
  private readonly turns = new Turns();

  constructor(
    private readonly database: Database,
    private readonly uploads: UploadService,
    private readonly staging: Staging,
    private readonly audit: Audit,
  ) {}

  async stat(caller: Caller, parts: string[]): Promise<Item> {
    const place = await this.find(caller, parts);
    return place.name === undefined ? folderItem(parts.at(-1)!) : this.existing(caller, place);
  }

  async list(caller: Caller, parts: string[]): Promise<Item[]> {
    if (parts.length === 0) {
      return this.database.transaction(async (tx) => {
        const seat = await Seat.of(tx, caller.principal);
        const files = (await seat.files(tx)).filter((file) => seat.mayUse(file, 'collect', seat.home));
        return files.map((file) => folderItem(file.id));
      });
    }
    const { folder, name, path } = await this.find(caller, parts);
    if (name !== undefined) throw notFound(`folder ${path}`);
    const owner = ownerOf(caller);
    const echoed = this.echoes.keys().flatMap((key) => (key.startsWith(`${owner}/`) ? [key.slice(owner.length)] : []));
    return [...this.staging.of(owner).keys(), ...echoed]
      .filter((known) => known.slice(0, known.lastIndexOf('/')) === folder)
      .flatMap((known) => this.fileAt(caller, known) ?? []);
  }

  async open(caller: Caller, parts: string[], mode: WriteMode, current: () => Promise<Caller>): Promise<Upload> {
    const place = await this.findTarget(caller, parts);
    const { path, plan } = place;
    const owner = ownerOf(caller);
    const temporary = hasTemporaryEnding(path);
    if (!temporary && caller.principal.requireRename)
      throw forbidden(`This user must upload under a temporary name. Upload ${place.name}.part, then rename it.`);

    const [draft, writer] = await this.turns.take(owner + path, async () => {
      const kept = mode === 'replace' ? undefined : this.staging.of(owner).get(path);
      if (mode === 'append' && !kept)
        throw new DataError(`There is no unfinished upload ${path} to continue. Upload the whole file.`);
      const draft = kept ?? this.staging.newDraft();
      if (temporary && !kept) await this.staging.put(owner, path, draft);
      return [draft, await draft.open(kept ? mode : 'replace')] as const;
    });
    this.echoes.delete(owner + path);
    const abort = (): Promise<void> => (temporary ? writer.abort() : draft.remove());
    return {
      get size() {
        return draft.size;
      },
      isText: isTextInput(inputFrom(plan.terminal.definition, plan.params, plan.file).options),
      write: (position, bytes) => writer.write(position, bytes),
      resize: (size) => writer.resize(size),
      abort,
      finish: async () => {
        try {
          await writer.close();
          if (!temporary) await this.store(await current(), place, draft);
        } finally {
          await abort();
        }
      },
    };
  }

  async rename(caller: Caller, fromParts: string[], toParts: string[]): Promise<void> {
    const from = await this.find(caller, fromParts);
    const to = await this.findTarget(caller, toParts);
    const owner = ownerOf(caller);
    await this.turns.take(owner + from.path, async () => {
      const { size } = this.existing(caller, from);
      const draft = this.staging.of(owner).get(from.path);
      if (!draft) {
        // A client with temporary names of its own must not be told that its upload failed: it would send it again.
        if (from.folder !== to.folder || hasTemporaryEnding(to.path))
          throw forbidden(`${from.path} is already stored, and cannot be moved. Ask an operator to erase the entry.`);
        this.echoes.delete(owner + from.path);
        return this.echoes.set(owner + to.path, { size, gone: caller.gone });
      }
      if (!draft.whole)
        throw new DataError(`${from.path} is still open, or its upload broke off. Finish it, or upload it again.`);
      this.staging.take(owner, from.path);
      if (hasTemporaryEnding(to.path)) await this.staging.put(owner, to.path, draft);
      else await this.store(caller, to, draft).finally(() => draft.remove());
    });
  }

  /** Clients delete a name before they use it again. The entry of a stored upload stays. */
  async remove(caller: Caller, parts: string[]): Promise<void> {
    const place = await this.find(caller, parts);
    const owner = ownerOf(caller);
    await this.turns.take(owner + place.path, async () => {
      this.existing(caller, place);
      this.echoes.delete(owner + place.path);
      await this.staging.take(owner, place.path)?.remove();
    });
  }

  private async store(caller: Caller, { plan, name, path }: Place, draft: Draft): Promise<void> {
    const { fileId, destination } = plan.key;
    const byCatalog = plan.params.comment !== undefined || plan.row?.locked?.includes('COMN');
    const command = { fileId, destination, inputName: name, ...(!byCatalog && { comment: name }) };
    try {
      await this.uploads.upload(command, draft.path, caller);
    } catch (error) {
      // curl ignores a failed SFTP close, so this may be the only trace of the file.
      await this.audit.note(caller.actor, 'upload.refused', path, explain(error)?.message);
      throw error;
    }
    this.echoes.set(ownerOf(caller) + path, { size: draft.size, gone: caller.gone });
  }

  private fileAt(caller: Caller, path: string): Item | undefined {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const draft = this.staging.of(ownerOf(caller)).get(path);
    if (draft) return { name, folder: false, size: draft.size, time: draft.changedAt };
    const echo = this.echoes.get(ownerOf(caller) + path);
    return echo && !echo.gone.aborted ? { name, folder: false, size: echo.size, time: ECHO_TIME } : undefined;
  }

  private existing(caller: Caller, { path }: Place): Item {
    const item = this.fileAt(caller, path);
    if (!item) throw notFound(`file ${path}`);
    return item;
  }

  /** For looking: what the user may not use does not exist. */
  private find(caller: Caller, parts: string[]): Promise<Place> {
    return this.locate(caller, parts).catch((error: unknown) => {
      throw error instanceof ZashikiError ? notFound(['/send', ...parts].join('/')) : error;
    });
  }

  private async findTarget(caller: Caller, parts: string[]): Promise<Place> {
    const place = parts.length < 2 ? undefined : await this.locate(caller, parts);
    if (place?.name !== undefined) return place;
    throw forbidden(`${['/send', ...parts].join('/')} cannot be a file. Upload to /send/<FLID>/<name>.`);
  }

  private locate({ principal }: Caller, [file = '', ...rest]: string[]): Promise<Place> {
    return this.database.transaction(async (tx) => {
      if (rest.length > 2) throw forbidden('There are no folders below /send/<FLID>/<AKSCD>/. Upload to that one.');
      const code = rest[0] === undefined ? undefined : foldId(rest[0]);
      const named = code !== undefined && (rest.length === 2 || (await tx.existsBy(Subscriber, { code })));
      const plan = await planUpload(tx, principal, { fileId: foldId(file), destination: named ? code : undefined });
      const folder = `/send/${plan.key.fileId}${named ? `/${code}` : ''}`;
      const name = rest[named ? 1 : 0];
      return { plan, folder, name, path: name === undefined ? folder : `${folder}/${name}` };
    });
  }
}
