import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Workspace } from '../support/host.js';
import { type RawFtp, useGateway } from '../unit/gateway/support.js';

const gateway = useGateway({
  ZASHIKI_GATEWAY_CONNECTIONS: '5',
  ZASHIKI_GATEWAY_CONNECTIONS_PER_ADDRESS: '2',
  ZASHIKI_FTP_PASSIVE_PORTS: '20100-20199',
  ZASHIKI_FTP_PUBLIC_ADDRESS: '127.0.0.9',
});
const certificate = () => readFileSync(join(gateway.host.home, 'tls.crt'));

async function greeted(address?: string) {
  const client = await gateway.connectFtp(address);
  expect(await client.reply()).toMatch(/^220/);
  return client;
}

async function loggedIn(address?: string) {
  const client = await greeted(address);
  // The second command came in the clear, and must be dropped.
  expect(await client.send('AUTH TLS\r\nSYST')).toMatch(/^234/);
  await client.startTls(certificate());
  await client.logIn('tokyo');
  return client;
}

const quit = (...clients: RawFtp[]) => Promise.all(clients.map((client) => (client.send('QUIT'), client.closed)));

it('wants TLS for the login and the data, and keeps to the passive ports', async () => {
  const [plain, client] = [await greeted(), await loggedIn()];
  expect(await plain.send('USER tokyo')).toMatch(/^530 .*ZASHIKI_FTP_PLAIN/);
  expect(await client.send('PROT C')).toMatch(/^534/);
  expect(await client.send('PASV')).toContain('(127,0,0,9,78,');
  expect(await client.send('LIST')).toMatch(/^521/);
  await quit(plain, client);
});

it('drops the oldest strangers of a flood, and refuses only when users fill the room', async () => {
  const flood = [];
  for (let count = 0; count < 30; count++) flood.push(await greeted(`127.0.0.${2 + (count % 3)}`));
  expect(await flood[0]!.reply()).toMatch(/^421 Too many/);
  const users = [await loggedIn(), await loggedIn()];
  expect(await (await gateway.connectFtp()).reply()).toMatch(/^421 Too many/);
  for (const address of ['127.0.0.5', '127.0.0.5', '127.0.0.6']) {
    for (const user of users) expect(await user.send('NOOP')).toMatch(/^200/);
    users.push(await loggedIn(address));
  }
  expect(await (await gateway.connectFtp('127.0.0.7')).reply()).toMatch(/^421 Too many/);
  await Promise.all(flood.map((client) => client.closed));
  await quit(...users);
});

it('drops clients that do not log in or fall idle, and gives their entries back', async () => {
  const file = gateway.newFile();
  const path = await gateway.offer(file, 'a\n');
  await gateway.host.stop();
  Object.assign(gateway.host.env, { ZASHIKI_GATEWAY_LOGIN_SECONDS: '4', ZASHIKI_GATEWAY_IDLE_SECONDS: '4' });
  await gateway.host.serve();
  const stranger = await greeted('127.0.0.2');
  const silent = connect({ host: '127.0.0.1', port: gateway.started('sftp').port, localAddress: '127.0.0.2' });
  const [idle, sftp] = [await loggedIn(), await gateway.sftp('tokyo')];
  await sftp.call('open', path, 'r');
  expect(String(await silent.toArray())).toContain('SSH-2.0-Zashiki');
  expect(await stranger.reply()).toMatch(/^421 No login within 4 seconds/);
  expect(await idle.reply()).toMatch(/^421 Idle for 4 seconds/);
  await sftp.closed;
  expect(await gateway.states(file)).toEqual(['pending']);
});

it('does not start on a port that is taken', async () => {
  const workspace = new Workspace({ ZASHIKI_SFTP_PORT: String(gateway.started('ftp').port) });
  expect(await workspace.fails(2, 'serve').finally(() => workspace.close())).toContain('ZASHIKI_SFTP_PORT');
});
