import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Office } from '../support/office.js';
import { seededBytes } from '../support/random.js';
import { PATIENTLY } from '../support/until.js';

// The store is a real, small file system. Mounting it needs root.

const MIB = 2 ** 20;
const REFUSED = '8 MiB that are kept for deliveries';
const disk = mkdtempSync(join(tmpdir(), 'zashiki-low-disk-'));
const office = new Office();

beforeAll(async () => {
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=16m', 'tmpfs', disk]);
  const ftp = { ZASHIKI_FTP_PORT: '0', ZASHIKI_FTP_PLAIN: 'on' };
  await office.open({ ZASHIKI_STORE_DIR: join(disk, 'store'), ZASHIKI_MIN_FREE_MIB: '8', ...ftp });
  await office.host.apply({
    subscribers: [{ code: 'T' }],
    terminals: [office.terminal('T', 'T')],
    files: [{ id: 'F' }],
    users: [{ name: 'pc', role: 'terminal', terminal: 'T', password: 'test-password' }],
  });
  for (const fileId of ['SENT', 'FETCHED']) await office.host.store('発注\n', { fileId, destination: 'T' });
});

afterAll(async () => {
  await office.close();
  execFileSync('umount', ['--lazy', disk]);
  rmSync(disk, { recursive: true });
});

function curl(path: string, ...args: string[]) {
  const { port } = JSON.parse(office.host.log.split('\n').find((line) => line.includes('server started'))!);
  const url = `ftp://pc:test-password@127.0.0.1:${port}/${path}`;
  return promisify(execFile)('curl', ['--verbose', '--noproxy', '*', url, ...args], { cwd: office.host.folder });
}

test('an input is stopped where it would eat into the reserve', async () => {
  const { host } = office;
  host.write('large', seededBytes(12 * MIB));
  expect(await host.fails(1, 'fset INFILE=large FLID=F AKSCD=T OPT=BIN')).toContain(REFUSED);
  await expect.poll(() => host.storedFiles(), PATIENTLY).toHaveLength(2);
});

test('on a low disk every road refuses input, while output goes on', async () => {
  const { host } = office;
  writeFileSync(join(disk, 'filler'), Buffer.alloc(9 * MIB));
  host.write('small', 'x\n');
  office.put('T/F', 'x\n');
  const env = { ZASHIKI_TOKEN: (await host.api('POST', 'tokens', { name: 'pc', user: 'pc' })).token };
  expect(await host.fails(1, 'fset INFILE=small FLID=F AKSCD=T')).toContain(REFUSED);
  expect(await host.fails(1, 'upload INFILE=small FLID=F', { env })).toContain(REFUSED);
  expect(await host.fails(1, 'recv FLID=F HKSCD=T OPT=INIT WAIT=Y')).toContain(REFUSED);
  await expect(curl('send/F/', '--upload-file', 'small')).rejects.toThrow(new RegExp(`< 452 .*${REFUSED}`));
  expect(await host.entries('F')).toEqual([]);

  await host.ok('send FLID=SENT AKSCD=T WAIT=Y');
  expect(office.files('T')).toEqual(['F', 'SENT']);
  const name = (await curl('receive/FETCHED/', '--list-only')).stdout.trim();
  expect((await curl(`receive/FETCHED/${name}`)).stdout).toBe('発注\n');

  rmSync(join(disk, 'filler'));
  await curl('send/F/', '--upload-file', 'small');
  expect(await host.states('F')).toEqual(['pending']);
});

test('a backup that fills its disk fails, and cannot be taken for a finished one', async () => {
  await office.host.store(seededBytes(MIB), { fileId: 'F', mode: 'binary', destination: 'T' });
  writeFileSync(join(disk, 'filler'), Buffer.alloc(14 * MIB));
  expect(await office.host.fails(1, `backup ${disk}/safe`)).toMatch(/no space left.*is unfinished/);
  expect(await office.host.fails(1, `verify ${disk}/safe`)).toContain('never finished');
});
