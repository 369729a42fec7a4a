import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Spool } from '../../entries/spool.service.js';
import { Clock, DAY, MINUTE } from '../../platform/clock.js';
import { DiskSpace } from '../../platform/disk-space.js';
import { ZashikiError } from '../../platform/errors.js';
import { Log } from '../../platform/log.js';
import { Settings } from '../../platform/settings.js';
import { Draft } from './draft.js';

const MAX_STAGED_FILES = 100;

/** Uploads under temporary names, by owner and path. They are spool files, so a restart clears them. */
@Injectable()
export class Staging implements OnModuleDestroy {
  private readonly owners = new Map<string, Map<string, Draft>>();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly spool: Spool,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  newDraft(): Draft {
    return new Draft(this.spool.newPath(), this.settings.maxFileBytes, new DiskSpace(this.settings).meter());
  }

  of(owner: string): ReadonlyMap<string, Draft> {
    return this.owners.get(owner) ?? new Map();
  }

  async put(owner: string, path: string, draft: Draft): Promise<void> {
    const drafts = this.owners.get(owner) ?? new Map<string, Draft>();
    const replaced = drafts.get(path);
    if (!replaced && drafts.size >= MAX_STAGED_FILES) {
      throw new ZashikiError(
        'no-space',
        `This user has ${MAX_STAGED_FILES} files under temporary names. Rename or delete some.`,
      );
    }
    this.owners.set(owner, drafts.set(path, draft));
    this.timer ??= setInterval(
      () => void this.expire().catch((error) => this.log.error('temporary uploads were not removed', error)),
      10 * MINUTE,
    ).unref();
    await replaced?.remove();
  }

  /** The caller now owns the file. */
  take(owner: string, path: string): Draft | undefined {
    const drafts = this.owners.get(owner);
    const draft = drafts?.get(path);
    drafts?.delete(path);
    if (drafts?.size === 0) this.owners.delete(owner);
    return draft;
  }

  async expire(): Promise<void> {
    for (const [owner, drafts] of this.owners) {
      for (const [path, draft] of drafts) {
        if (draft.writer || this.clock.now() - draft.changedAt < DAY) continue;
        this.log.warn('an upload was never renamed, and has been removed', { owner, path });
        await this.take(owner, path)?.remove();
      }
    }
  }
}
