import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { filesIn, PATIENTLY, TestHost } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { seededBytes } from '../support/random.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';

// Real, small file systems. Mounting them needs root.

const MIB = 2 ** 20;
const base = mkdtempSync(join(tmpdir(), 'zashiki-disks-'));
const mounted: string[] = [];
function smallDisk(folder: string, mebibytes: number) {
  mkdirSync(folder, { recursive: true });
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${mebibytes}m`, 'tmpfs', folder]);
  mounted.push(folder);
  return folder;
}

let host: TestHost;
let server: RealServer;
let roomy: ReturnType<typeof terminalOn>;
let tight: ReturnType<typeof terminalOn>;

beforeAll(async () => {
  server = await startOpenSsh();
  host = await TestHost.start({
    ZASHIKI_HOME: join(smallDisk(join(base, 'host'), 16), 'home'),
    // No reserve, so that the disk really fills.
    ZASHIKI_MIN_FREE_MIB: '0',
  });
  smallDisk(join(server.folder, 'TIGHT'), 1);
  [roomy, tight] = [terminalOn(server, 'ROOMY'), terminalOn(server, 'TIGHT')];
  await host.apply(siteOf([roomy, tight]));
  await host.fset(seededBytes(2 * MIB), 'FLID=KEPT AKSCD=TIGHT OPT=BIN');
});

afterAll(async () => {
  await host?.stop('SIGKILL');
  for (const folder of mounted) execFileSync('umount', ['--lazy', folder]);
  rmSync(base, { recursive: true });
  await server?.stop();
  await host?.close();
});

const expectOnlyTheKeptEntry = () =>
  expect
    .poll(async () => [(await host.entries()).map(({ state }) => state), host.storedFiles().length], PATIENTLY)
    .toEqual([['pending'], 1]);

test("the host's disk fills during a store", async () => {
  host.write('large', seededBytes(20 * MIB));
  expect(await host.fails(1, 'fset INFILE=large FLID=F AKSCD=ROOMY OPT=BIN')).toContain('disk of the host is full');
  await expectOnlyTheKeptEntry();
});

test("the host's disk fills during a collection, and INIT leaves the source", async () => {
  writeFileSync(join(roomy.folder, 'F'), seededBytes(20 * MIB));
  expect(await host.fails(1, 'recv FLID=F HKSCD=ROOMY OPT=BIN,INIT WAIT=Y')).toContain('disk of the host is full');
  expect(filesIn(roomy.folder)).toEqual(['F']);
  await expectOnlyTheKeptEntry();
});

test("the terminal's disk fills during a delivery", async () => {
  expect(await host.fails(1, 'send FLID=KEPT AKSCD=TIGHT WAIT=Y')).toMatch(/free space/);
  expect(filesIn(tight.folder)).toEqual([]);
  await expectOnlyTheKeptEntry();
});

test("the caller's disk fills during an extraction", async () => {
  const folder = smallDisk(join(base, 'caller'), 1);
  writeFileSync(join(folder, 'out'), 'yesterday');
  expect(await host.fails(1, `fget FLID=KEPT AKSCD=TIGHT OUTFILE=${folder}/out`)).toContain('disk is full');
  expect([readdirSync(folder), readFileSync(join(folder, 'out'), 'utf8')]).toEqual([['out'], 'yesterday']);
  await expectOnlyTheKeptEntry();
});

test('the database cannot grow, and the host works again when there is room', async () => {
  expect(() => writeFileSync(join(base, 'host', 'filler'), Buffer.alloc(16 * MIB))).toThrow('ENOSPC');
  expect(await host.fails(1, 'fset INFILE=- FLID=F AKSCD=ROOMY', { input: 'x\n' })).toContain(
    'disk of the host is full',
  );
  expect(await host.fails(1, 'send FLID=KEPT AKSCD=TIGHT RTRMID=ROOMY')).toContain('disk of the host is full');
  rmSync(join(base, 'host', 'filler'));
  await expectOnlyTheKeptEntry();
  await host.ok('send FLID=KEPT AKSCD=TIGHT RTRMID=ROOMY WAIT=Y');
  expect(readFileSync(join(roomy.folder, 'KEPT')).equals(seededBytes(2 * MIB))).toBe(true);
});
