import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { codeOf } from '../../platform/errors.js';
import { syncFolder } from '../../platform/files.js';
import { Settings } from '../../platform/settings.js';
import { hasEnded } from '../../queue/request-states.js';
import { TransferRequest } from '../../queue/request.entity.js';

/** The volumes that collections with MCCHG have read so far. They outlast a restart, until their request ends. */
@Injectable()
export class VolumeStore {
  private readonly folder: string;

  constructor(
    private readonly database: Database,
    settings: Settings,
  ) {
    this.folder = join(settings.storeFolder, 'volumes');
  }

  pathOf(request: number, index: number): string {
    return join(this.folder, String(request), String(index));
  }

  /** Moves a spool file in, durably. */
  async keep(source: string, request: number, index: number): Promise<void> {
    const path = this.pathOf(request, index);
    const file = await open(source, 'r+');
    await file.sync().finally(() => file.close());
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await rename(source, path);
    for (const folder of [dirname(path), this.folder, dirname(this.folder)]) await syncFolder(folder);
  }

  async sweep(): Promise<void> {
    const names = await readdir(this.folder).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return [];
      throw error;
    });
    for (const id of names.map(Number).filter(Number.isInteger)) {
      const request = await this.database.transaction((tx) => tx.findOneBy(TransferRequest, { id }));
      if (!request || hasEnded(request.state))
        await rm(join(this.folder, String(id)), { recursive: true, force: true });
    }
  }
}
