import { createHash, generateKeyPairSync, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import ssh2, { type Connection, type ParsedKey } from 'ssh2';
import { describeKey } from '../../transports/sftp/host-key.js';
import { serveFolder } from './branch-server-sftp.js';

export interface BranchServerOptions {
  folder: string;
  user: string;
  password: string;
  /** Absent: any free port. */
  port?: number;
}

export interface BranchServer {
  port: number;
  /** `SHA256:…` */
  hostKey: string;
  /** Stops listening and drops open connections. */
  close(): Promise<void>;
}

/** By port, so that a restarted server is still the one that its clients have pinned. */
const hostKeys = new Map<number, string>();

/** A small SFTP server on loopback that plays a branch office, confined to one folder. */
export async function startBranchServer(options: BranchServerOptions): Promise<BranchServer> {
  const root = await realpath(options.folder);
  // Our own listener, because ssh2's gives no way to drop a connection or to turn off Nagle's delay.
  const listener = createServer({ noDelay: true });
  await once(listener.listen(options.port ?? 0, '127.0.0.1'), 'listening');
  const { port } = listener.address() as AddressInfo;
  const privateKey = hostKeys.get(port) ?? newHostKey();
  hostKeys.set(port, privateKey);

  const ssh = new ssh2.Server({ hostKeys: [privateKey] }, (client) => serve(client, root, options));
  const sockets = new Set<Socket>();
  listener.on('connection', (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    ssh.injectSocket(socket);
  });
  return {
    port,
    hostKey: describeKey((ssh2.utils.parseKey(privateKey) as ParsedKey).getPublicSSH()).fingerprint,
    close: () =>
      new Promise((resolve) => {
        listener.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/** From Node, since ssh2's ed25519 generator now and then makes a key that ssh2 cannot parse. */
export function newHostKey(): string {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  return privateKey.export({ type: 'sec1', format: 'pem' }).toString();
}

function serve(client: Connection, root: string, { user, password }: BranchServerOptions): void {
  // A client that vanishes is no fault of the server's.
  client.on('error', () => undefined);
  client.on('authentication', (attempt) => {
    if (attempt.method === 'password' && attempt.username === user && same(attempt.password, password))
      attempt.accept();
    else attempt.reject(['password']);
  });
  client.on('session', (acceptSession) => {
    acceptSession().on('sftp', (acceptSftp) => {
      const release = serveFolder(acceptSftp(), root);
      client.once('close', release);
    });
  });
}

function same(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
