import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { startOpenSsh } from './openssh.js';
import { startVsftpd } from './vsftpd.js';

export type RealServer = Awaited<ReturnType<typeof startOpenSsh | typeof startVsftpd>>;

/** Gives a terminal its own folder on a real server. */
export function terminalOn(server: RealServer, id: string, fields: object = {}, connection: object = {}) {
  const folder = join(server.folder, id);
  mkdirSync(folder, { recursive: true });
  chmodSync(folder, 0o777);
  const root = `${server.connection.root}/${id}`;
  return {
    id,
    folder,
    definition: {
      id,
      subscriber: id,
      type: 'UFS',
      retrySeconds: 0.2,
      ...fields,
      connection: { ...server.connection, root, stableSeconds: 0.1, ...connection },
    },
  };
}

export function siteOf(terminals: ReturnType<typeof terminalOn>[]) {
  return {
    subscribers: terminals.map(({ id }) => ({ code: id })),
    terminals: terminals.map(({ definition }) => definition),
  };
}
