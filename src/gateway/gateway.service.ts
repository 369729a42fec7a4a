import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { Injectable } from '@nestjs/common';
import { Audit } from '../auth/audit.service.js';
import { Logins } from '../auth/logins.service.js';
import { codeOf, messageOf, UsageError } from '../platform/errors.js';
import { Log } from '../platform/log.js';
import { Settings } from '../platform/settings.js';
import { Admission } from './admission.js';
import { Folders } from './folders/folders.service.js';
import type { Protocol, ServerContext } from './protocol.js';
import type { GatewaySettings } from './settings.js';

/** Starts and stops the built-in servers. */
@Injectable()
export class Gateway {
  private readonly listeners: Server[] = [];
  private admission?: Admission;

  constructor(
    private readonly settings: Settings,
    private readonly folders: Folders,
    private readonly logins: Logins,
    private readonly audit: Audit,
    private readonly log: Log,
  ) {}

  async start(gateway: GatewaySettings): Promise<void> {
    const { settings, folders, logins, audit, log } = this;
    const context: ServerContext = { settings, gateway, folders, logins, audit, log };
    this.admission = new Admission(context);
    if (gateway.sftpPort !== undefined) {
      const { sftpProtocol } = await import('./sftp/sftp-protocol.js');
      await this.listen(await sftpProtocol(context), gateway.host, gateway.sftpPort);
    }
    if (gateway.ftpPort !== undefined) {
      const { ftpProtocol } = await import('./ftp/ftp-protocol.js');
      await this.listen(await ftpProtocol(context), gateway.host, gateway.ftpPort);
    }
  }

  /** Transfers under way break, and so change nothing. */
  async stop(): Promise<void> {
    for (const listener of this.listeners) listener.close();
    await this.admission?.closeAll();
  }

  private async listen(protocol: Protocol, host: string, port: number): Promise<void> {
    const listener = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 }, (socket) =>
      this.admission!.admit(socket, protocol),
    );
    await once(listener.listen(port, host), 'listening').catch((error: unknown) => {
      const taken = codeOf(error) === 'EADDRINUSE' || codeOf(error) === 'EACCES';
      const variable = taken ? `ZASHIKI_${protocol.name.toUpperCase()}_PORT` : 'ZASHIKI_GATEWAY_HOST';
      throw new UsageError(`Cannot listen on ${host} port ${port} (${messageOf(error)}). Set another ${variable}.`);
    });
    listener.on('error', (error) => this.log.warn('a connection was not accepted', { cause: messageOf(error) }));
    this.listeners.push(listener);
    const { port: bound } = listener.address() as AddressInfo;
    this.log.info(`${protocol.name} server started`, { host, port: bound, fingerprint: protocol.fingerprint });
  }
}
