import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { connect } from '../../src/transports/connect.js';
import { probeEndpoint, type ProbeStep } from '../../src/transports/probe.js';
import type { Endpoint } from '../../src/transports/transport.js';
import { CREATE, dataOf, endpointOf, failureOf, forThisTest, open, readAll } from '../support/mocks/endpoints.js';
import { startOpenSsh, type OpenSsh, type OpenSshOptions } from '../support/openssh.js';

async function start(options?: OpenSshOptions): Promise<OpenSsh & { endpoint: Endpoint }> {
  const server = await forThisTest(startOpenSsh(options));
  return { ...server, endpoint: endpointOf(server.connection) };
}

async function troubles(endpoint: Endpoint): Promise<ProbeStep[]> {
  const steps = await probeEndpoint(endpoint, { tempPath: '.t', finalPath: 'f', publish: 'rename', readOnly: false });
  return steps.filter(({ outcome }) => outcome !== 'ok');
}

it('overwrites only when asked to', async () => {
  const { endpoint, folder } = await start();
  const transport = await open(endpoint);
  await writeFile(join(folder, 'temp'), 'new');
  await writeFile(join(folder, 'final'), 'old');
  expect((await failureOf(transport.rename('temp', 'final', false))).kind).toBe('refused');
  await transport.rename('temp', 'final', true);
  expect(await readFile(join(folder, 'final'), 'utf8')).toBe('new');
});

it('does without posix-rename and fsync, and never deletes to make room', async () => {
  const { endpoint, folder } = await start({ sftpFlags: '-P posix-rename,fsync' });
  const transport = await open(endpoint);
  await transport.write('temp', dataOf('first'), CREATE);
  await transport.rename('temp', 'final', true);
  await transport.write('temp', dataOf('second'), CREATE);
  expect((await failureOf(transport.rename('temp', 'final', true))).kind).toBe('refused');
  expect(await readFile(join(folder, 'final'), 'utf8')).toBe('first');
  expect(await troubles(endpoint)).toMatchObject([{ step: 'replace', outcome: 'warning' }]);
});

it('falls back to the listing without stat, and says unknown without either', async () => {
  const listable = await start({ sftpFlags: '-P stat,lstat' });
  await writeFile(join(listable.folder, '.here'), 'abc');
  const transport = await open(listable.endpoint);
  expect([await transport.stat('.here'), await transport.stat('.gone')]).toMatchObject([{ size: 3 }, 'missing']);
  const blind = await start({ sftpFlags: '-P stat,lstat,opendir' });
  expect(await (await open(blind.endpoint)).stat('.gone')).toBe('unknown');
});

it('leaves a file untouched on a read-only server', async () => {
  const { endpoint, folder } = await start({ sftpFlags: '-R' });
  const error = await failureOf((await open(endpoint)).write('file', dataOf('x'), CREATE));
  expect(error).toMatchObject({ kind: 'refused', untouched: true });
  expect(await troubles(endpoint)).toMatchObject([{ step: 'write', outcome: 'failed' }]);
  expect(await readdir(folder)).toEqual([]);
});

it('finds the pinned key among several types', async () => {
  const { endpoint, hostKeys } = await start({ hostKeyTypes: ['ed25519', 'ecdsa', 'rsa'] });
  for (const hostKey of Object.values(hostKeys)) expect((await open({ ...endpoint, hostKey })).closed).toBe(false);
  expect(await troubles({ ...endpoint, hostKey: 'SHA256:other' })).toMatchObject([
    {
      step: 'host key',
      detail: expect.stringContaining(hostKeys.ed25519 as string),
      hint: expect.stringContaining('`hostKey`'),
    },
  ]);
});

it('uses old algorithms only when told to', async () => {
  const { endpoint } = await start({ config: ['KexAlgorithms diffie-hellman-group14-sha1', 'Ciphers aes128-cbc'] });
  expect((await failureOf(connect(endpoint))).kind).toBe('trust');
  expect(await troubles(endpoint)).toMatchObject([{ hint: expect.stringContaining('`legacyAlgorithms: true`, with') }]);
  expect(await troubles({ ...endpoint, legacyAlgorithms: true })).toEqual([]);
});

it('opens a key with its passphrase', async () => {
  const { endpoint } = await start({ passphrase: 'key-secret' });
  expect((await open({ ...endpoint, passphrase: 'key-secret' })).closed).toBe(false);
  expect(await troubles({ ...endpoint, passphrase: 'wrong' })).toMatchObject([
    { hint: expect.stringContaining('`passphrase`') },
  ]);
});

it('carries on through new key exchanges', async () => {
  const { endpoint } = await start({ config: ['RekeyLimit 1M'] });
  const transport = await open(endpoint);
  const content = randomBytes(8 * 1024 * 1024);
  await transport.write('file', dataOf(content), CREATE);
  expect((await readAll(transport, 'file')).equals(content)).toBe(true);
});

it('does not take keep-alives for progress', async () => {
  const { endpoint, folder } = await start({ config: ['ClientAliveInterval 1'] });
  // Opening a pipe without a writer blocks the SFTP server, while sshd goes on talking.
  await promisify(execFile)('mkfifo', [join(folder, 'pipe')]);
  const transport = await open({ ...endpoint, timeoutSeconds: 4 });
  expect((await failureOf(readAll(transport, 'pipe'))).message).toContain('no progress');
  await writeFile(join(folder, 'pipe'), '');
});

it('tells an FTP client that the port speaks SSH', async () => {
  const { endpoint } = await start();
  for (const protocol of ['ftp', 'ftps-implicit'] as const) {
    expect(await troubles({ ...endpoint, protocol })).toMatchObject([
      { hint: expect.stringContaining('`protocol: sftp`') },
    ]);
  }
});
