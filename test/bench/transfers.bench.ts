import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { TestHost } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';
import { compare, fill, MIB, run, scaled } from './measure.js';
import { lftp, sftp, startDelay } from './peers.js';

const SERVERS = { SFTP: () => startOpenSsh(), FTP: () => startVsftpd(), FTPS: () => startVsftpd({ tls: 'explicit' }) };
type Protocol = keyof typeof SERVERS;

async function start(protocol: Protocol, env = {}) {
  const [host, server] = [await TestHost.start(env), await SERVERS[protocol]()];
  onTestFinished(() => server.stop().then(() => host.close()));
  return { host, server };
}

/** The bare tool of a protocol, with commands that both understand. */
const bare = (host: TestHost, connection: RealServer['connection'], commands: string) =>
  connection.protocol === 'sftp'
    ? run(host.folder, sftp(connection), commands)
    : run(host.folder, ['lftp'], lftp(connection, commands));

/** Also lets the host's kept connection lapse, so that both sides log in, and the disk come to rest. */
async function clear(...folders: string[]) {
  for (const folder of folders) for (const name of readdirSync(folder)) rmSync(join(folder, name));
  await Promise.all([setTimeout(2100), run('.', ['sync'])]);
}

async function large(
  work: string,
  target: number,
  host: TestHost,
  server: RealServer,
  bytes: number,
  port = server.port,
) {
  // As a site has it that collects without delay: the source says that it is complete with a done-file.
  const terminal = terminalOn(server, 'T', {}, { port, stableSeconds: undefined });
  const { connection } = terminal.definition;
  await host.apply(siteOf([terminal]));
  fill(host.path('BIG'), bytes);
  await host.ok('fset INFILE=BIG FLID=BIG AKSCD=T OPT=BIN');
  await compare(`${work}: deliver`, {
    ...{ target, host, before: () => clear(terminal.folder) },
    ours: async () => {
      await host.ok('send FLID=BIG AKSCD=T OPT=BIN OUPD=N WAIT=Y');
      expect(statSync(join(terminal.folder, 'BIG')).size).toBe(statSync(host.path('BIG')).size);
    },
    peer: () => bare(host, connection, `cd ${connection.root}\nput BIG`),
  });
  mkdirSync(host.path('got'));
  await compare(`${work}: collect`, {
    ...{ target, host },
    before: async () => {
      await host.ok('fdel FLID=GOT WXKB=X MODE=FORCE');
      fill(join(terminal.folder, 'GOT'), bytes);
      fill(join(terminal.folder, 'GOT.OK'), 1);
      await clear(host.path('got'));
    },
    ours: async () =>
      expect((await host.ok('recv FLID=GOT HKSCD=T OPT=(BIN,DONE=.OK) WAIT=Y')).entries).toHaveLength(1),
    peer: () => bare(host, connection, `cd ${connection.root}\nlcd got\nget GOT`),
  });
}

test.each(['SFTP', 'FTP', 'FTPS'] as const)('large over %s', async (protocol) => {
  const { host, server } = await start(protocol);
  await large(`512 MiB over ${protocol}`, protocol === 'SFTP' ? 1.15 : 1.1, host, server, scaled(512) * MIB);
});

test('distant', async () => {
  const { host, server } = await start('SFTP');
  const delay = await startDelay(server.port, 20);
  onTestFinished(delay.stop);
  await large('64 MiB over SFTP, 20 ms round trip', 1.1, host, server, scaled(64) * MIB, delay.port);
});

test.each(['SFTP', 'FTP'] as const)('small over %s', async (protocol) => {
  const { host, server } = await start(protocol);
  const terminal = terminalOn(server, 'T');
  const { connection } = terminal.definition;
  await host.apply(siteOf([terminal]));
  const names = Array.from({ length: scaled(1000) }, (_, number) => `${number}.DAT`);
  const text = `${'0123456789abcdef'.repeat(8).slice(1)}\n`.repeat(32);
  host.write('SMALL', text);
  await host.fset(names.map((name) => `AZ-HEADER DSNM=${name},OUPD=N\n${text}`).join(''), 'FLID=SMALL AKSCD=T');
  const step = (name: string) =>
    protocol === 'SFTP' ? `put SMALL .${name}\nrename .${name} ${name}` : `put SMALL -o .${name}\nmv .${name} ${name}`;
  await compare(`1,000 entries of 4 KiB over ${protocol}`, {
    ...{ target: 1.5, host, before: () => clear(terminal.folder) },
    ours: async () => {
      await host.ok('outreq FUNC=SEND FLID=SMALL AKSCD=T WAIT=Y');
      expect(readdirSync(terminal.folder)).toHaveLength(names.length);
    },
    peer: () => bare(host, connection, [`cd ${connection.root}`, ...names.map(step)].join('\n')),
  });
});

test('nightly', async () => {
  const { host, server } = await start('SFTP');
  const terminals = Array.from({ length: scaled(200) }, (_, number) => terminalOn(server, `T${number}`));
  await host.apply(siteOf(terminals));
  fill(host.path('PRICES'), 250_000);
  await host.ok('fset INFILE=PRICES FLID=PRICES AKSCD=T* OPT=BIN');
  for (const { id, folder } of terminals) host.write(`${id}.batch`, `put PRICES ${folder}/PRICES\n`);
  await compare('250 KB to each of 200 terminals', {
    ...{ target: 0.8, host, before: () => clear(...terminals.map(({ folder }) => folder)) },
    ours: async () =>
      expect((await host.ok('send FLID=PRICES AKSCD=* OPT=BIN OUPD=N WAIT=Y')).requests).toHaveLength(terminals.length),
    peer: () =>
      run(
        host.folder,
        ['xargs', '-P8', '-I{}', ...sftp(server.connection, '{}.batch')],
        terminals.map(({ id }) => id).join('\n'),
      ),
  });
});

test('upload', async () => {
  const { host, server } = await start('SFTP', { ZASHIKI_SFTP_PORT: '0' });
  const { privateKeyFile } = server.connection as { privateKeyFile: string };
  const key = readFileSync(`${privateKeyFile}.pub`, 'utf8').trim();
  await host.apply({
    subscribers: [{ code: 'T' }],
    terminals: [{ id: 'T', subscriber: 'T', code: 'binary' }],
    files: [{ id: 'BIG' }],
    users: [{ name: 'branch', role: 'terminal', terminal: 'T', publicKeys: [key] }],
  });
  const port = Number(/"port":(\d+)/.exec(host.log)![1]);
  fill(host.path('BIG'), scaled(512) * MIB);
  await compare('Upload 512 MiB to our SFTP server', {
    ...{ target: 1.5, host },
    before: () => host.ok('fdel FLID=BIG WXKB=X MODE=FORCE').then(() => clear(server.folder)),
    ours: async () => {
      await run(host.folder, sftp({ port, user: 'branch', privateKeyFile }), 'put BIG /send/BIG/');
      expect(await host.states('BIG')).toEqual(['pending']);
    },
    peer: () => bare(host, server.connection, 'put BIG'),
  });
});
