import { statfs } from 'node:fs/promises';
import { codeOf, UsageError, ZashikiError } from './errors.js';
import type { Settings } from './settings.js';

const MIB = 2 ** 20;
const DEFAULT_RESERVE_BYTES = 1024 * MIB;
const DEFAULT_RESERVE_SHARE = 0.05;

export interface Disk {
  /** The home holds the SQLite database, and the store the payloads. They may be one file system. */
  name: 'home' | 'store';
  freeBytes: number;
  totalBytes: number;
  /** Kept from new input, so that deliveries can still be recorded and entries purged. */
  reserveBytes: number;
  /** New input is refused. */
  low: boolean;
}

/** Told the size of each piece of one input before it is written. Fails when the disk is low. */
export type InputMeter = (bytes: number) => Promise<void>;

/** The free space of the host's disks, against ZASHIKI_MIN_FREE_MIB. */
export class DiskSpace {
  private readonly reserveBytes: number | undefined;

  constructor(
    private readonly settings: Pick<Settings, 'home' | 'storeFolder' | 'databaseUrl'>,
    environment: NodeJS.ProcessEnv = process.env,
  ) {
    const given = environment.ZASHIKI_MIN_FREE_MIB;
    if (given && !/^\d{1,9}$/.test(given))
      throw new UsageError('ZASHIKI_MIN_FREE_MIB must be a whole number from 0 to 999999999.');
    this.reserveBytes = given ? Number(given) * MIB : undefined;
  }

  disks(): Promise<Disk[]> {
    return Promise.all([
      this.measure('home', this.settings.home.folder),
      this.measure('store', this.settings.storeFolder),
    ]);
  }

  /** Resolves with the room that is left above the reserve. */
  async refuseWhenLow(): Promise<number> {
    const disks = await this.disks();
    const disk = disks.find(({ low }) => low);
    if (!disk) return Math.min(...disks.map(({ freeBytes, reserveBytes }) => freeBytes - reserveBytes));
    throw new ZashikiError(
      'no-space',
      `The disk of the host's ${disk.name} has ${Math.floor(disk.freeBytes / MIB)} MiB free, which is less than the ` +
        `${Math.ceil(disk.reserveBytes / MIB)} MiB that are kept for deliveries. ` +
        'Free some space, for example with fdel, or lower ZASHIKI_MIN_FREE_MIB on the host.',
    );
  }

  /** Looks at the disks before the first piece, and again after 1 to 64 MiB: the more often, the less room there is. */
  meter(): InputMeter {
    let allowed = 0;
    return async (bytes) => {
      if (allowed <= 0) allowed = Math.min(Math.max((await this.refuseWhenLow()) / 256, MIB), 64 * MIB);
      allowed -= bytes;
    };
  }

  private async measure(name: Disk['name'], folder: string): Promise<Disk> {
    // Some network file systems report no size, or do not know the question.
    const { bavail, blocks, bsize } = await statfs(folder).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOSYS' && codeOf(error) !== 'ENOTSUP') throw error;
      return { bavail: 0, blocks: 0, bsize: 0 };
    });
    const [freeBytes, totalBytes] = [bavail * bsize, blocks * bsize];
    const wanted = this.reserveBytes ?? Math.min(DEFAULT_RESERVE_BYTES, Math.floor(totalBytes * DEFAULT_RESERVE_SHARE));
    // On PostgreSQL no input takes room in the home.
    const reserveBytes = totalBytes === 0 || (name === 'home' && this.settings.databaseUrl) ? 0 : wanted;
    return { name, freeBytes, totalBytes, reserveBytes, low: freeBytes < reserveBytes };
  }
}
