import { connect, createServer, type Socket } from 'node:net';
import { listenOnLoopback, LOOPBACK } from '../support/ports.js';

interface Reach {
  port: number;
  user: string;
  privateKeyFile?: string;
  password?: string;
  caFile?: string;
}

/** OpenSSH's `sftp`, reading its commands from standard input. */
export const sftp = ({ port, user, privateKeyFile }: Reach, batch = '-') => [
  ...['sftp', '-q', '-F', '/dev/null', '-i', privateKeyFile!, '-P', String(port)],
  ...[
    '-o',
    'StrictHostKeyChecking=accept-new',
    '-o',
    'UserKnownHostsFile=known_hosts',
    '-b',
    batch,
    `${user}@${LOOPBACK}`,
  ],
];

/** A script for `lftp`'s standard input. */
export const lftp = ({ port, user, password, caFile }: Reach, commands: string) =>
  `set cmd:fail-exit yes; set xfer:clobber yes
   ${caFile ? `set ftp:ssl-force yes; set ftp:ssl-protect-data yes; set ssl:ca-file ${caFile}` : 'set ftp:ssl-allow no'}
   open -p ${port} -u ${user},${password} ${LOOPBACK}
   ${commands}\n`;

/** A proxy that delays each direction by half of the round trip. */
export async function startDelay(port: number, roundTripMs: number) {
  const relay = (from: Socket, to: Socket) => {
    from.on('data', (chunk) => setTimeout(() => to.write(chunk), roundTripMs / 2));
    from.on('error', () => undefined).on('close', () => setTimeout(() => to.end(), roundTripMs / 2));
  };
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: LOOPBACK, noDelay: true });
    relay(client, upstream);
    relay(upstream, client);
  });
  return { port: await listenOnLoopback(server), stop: () => void server.close() };
}
