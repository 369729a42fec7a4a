import { tmpdir } from 'node:os';
import { expect, test, vi } from 'vitest';
import { DiskSpace } from '../../../src/platform/disk-space.js';
import { Home } from '../../../src/platform/home.js';

const GIB = 1024;
/** Free and total MiB, or the code of the failure. */
const disks = vi.hoisted(() => new Map<string, [number, number] | string>());

vi.mock('node:fs/promises', () => ({
  statfs: async (folder: string) => {
    const disk = disks.get(folder)!;
    if (typeof disk === 'string') throw Object.assign(new Error(disk), { code: disk });
    return { bsize: 2 ** 20, bavail: disk[0], blocks: disk[1] };
  },
}));

function check(home: [number, number], store: [number, number] | string, databaseUrl?: string): Promise<void> {
  const settings = { home: new Home(tmpdir()), storeFolder: 'store', databaseUrl };
  disks.set(settings.home.folder, home).set('store', store);
  return new DiskSpace(settings, {}).refuseWhenLow().then(() => undefined);
}

const [ROOMY, LOW]: [number, number][] = [
  [50 * GIB, 100 * GIB],
  [800, 100 * GIB],
];

test('a refusal names the disk, both figures and the setting', async () => {
  await expect(check(ROOMY, LOW)).rejects.toThrow(/store has 800 MiB free.* 1024 MiB .*lower ZASHIKI_MIN_FREE_MIB/);
  await expect(check(LOW, ROOMY)).rejects.toThrow('home has 800 MiB free');
  await expect(check(ROOMY, [99, 2000])).rejects.toThrow('the 100 MiB');
});

test('a disk that holds no database, or that cannot be measured, refuses nothing', async () => {
  await expect(check(LOW, ROOMY, 'postgres://db')).resolves.toBeUndefined();
  await expect(check(ROOMY, [0, 0])).resolves.toBeUndefined();
  await expect(check(ROOMY, 'ENOSYS')).resolves.toBeUndefined();
  await expect(check(ROOMY, 'ENOENT')).rejects.toThrow('ENOENT');
});
