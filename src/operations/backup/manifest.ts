import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { digestOf } from '../../entries/payload-store.service.js';
import { DataError, UsageError, ZashikiError } from '../../platform/errors.js';
import { readIfPresent } from '../../platform/files.js';

export const FORMAT = 1;

const inside = z.string().refine((path) => path.split('/').every((part) => !['', '.', '..'].includes(part)));

const manifestSchema = z.object({
  format: z.literal(FORMAT),
  version: z.string(),
  takenAt: z.iso.datetime(),
  databaseSha256: z.string(),
  /** The files of the home. A link has a `target` and no file in the backup. */
  home: z.array(
    z.union([
      z.object({ path: inside, sha256: z.string(), mode: z.int() }),
      z.object({ path: inside, target: z.string() }),
    ]),
  ),
});

export type Manifest = z.infer<typeof manifestSchema>;

/** Where things are in a backup. It is not laid out as a home, so that no host can be started on it by mistake. */
export class BackupFolder {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  /** `UNFINISHED` is written first and removed last. */
  path(name: 'backup.json' | 'UNFINISHED' | 'database.sqlite' | 'home' | 'store'): string {
    return join(this.folder, name);
  }

  /** Refuses a backup that is unfinished, or whose database is not the one that was written. */
  async open(): Promise<Manifest> {
    if (existsSync(this.path('UNFINISHED')))
      throw new DataError(`The backup in ${this.folder} was never finished. Delete it, and use another.`);
    if (!existsSync(this.path('backup.json')))
      throw new UsageError(`${this.folder} has no backup.json. Name a folder that zashiki backup wrote.`);
    const manifest = this.parse((await readIfPresent(this.path('backup.json')))!);
    const database = this.path('database.sqlite');
    if (!existsSync(database) || (await digestOf(database)).sha256 !== manifest.databaseSha256)
      throw new DataError(`${database} is missing or damaged. Use another backup.`);
    return manifest;
  }

  private parse(text: string): Manifest {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      // Refused below.
    }
    if (Number((value as { format?: number } | null)?.format) > FORMAT)
      throw new ZashikiError('conflict', `The backup in ${this.folder} is of a newer Zashiki. Upgrade Zashiki.`);
    const { data } = manifestSchema.safeParse(value);
    if (!data) throw new DataError(`${this.path('backup.json')} is damaged. Use another backup.`);
    return data;
  }
}
