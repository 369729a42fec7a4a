import { once } from 'node:events';
import ssh2, { type AuthContext, type Connection, type SFTPWrapper } from 'ssh2';
import { newHostKey } from '../../../src/cli/demo/branch-server.js';
import type { Endpoint } from '../../../src/transports/transport.js';
import { listenOnLoopback, LOOPBACK } from '../ports.js';
import { endpointOf } from './endpoints.js';

export interface MockSshOptions {
  /** Absent: everyone is let in. */
  authenticate?: (attempt: AuthContext) => void;
  /** Adds request handlers. A request without one is answered "unsupported". */
  serve?: (sftp: SFTPWrapper) => void;
}

/** An SSH server for what OpenSSH cannot be made to do without a system account. */
export async function startMockSsh(options: MockSshOptions): Promise<{ endpoint: Endpoint; stop(): Promise<void> }> {
  const clients: Connection[] = [];
  const server = new ssh2.Server({ hostKeys: [newHostKey()] }, (client) => {
    clients.push(client);
    // Missing from the typings.
    (client as Connection & { setNoDelay(on: boolean): void }).setNoDelay(true);
    client.on('error', () => undefined);
    client.on('authentication', options.authenticate ?? ((attempt) => attempt.accept()));
    client.on('session', (accept) =>
      accept().on('sftp', (acceptSftp) => {
        const sftp = acceptSftp();
        options.serve?.(sftp);
      }),
    );
  });
  const port = await listenOnLoopback(server);
  return {
    endpoint: endpointOf({ protocol: 'sftp', host: LOOPBACK, port, user: 'koyama', password: 'branch-secret' }),
    async stop() {
      for (const client of clients) client.end();
      await once(server.close(), 'close');
    },
  };
}
