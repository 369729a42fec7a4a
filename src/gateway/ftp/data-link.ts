import { randomInt } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { type SecureContext, TLSSocket } from 'node:tls';
import { isAllowed, plainAddress } from '../../auth/addresses.js';
import type { GatewaySettings } from '../settings.js';
import type { Visit } from '../visit.js';
import type { Endpoint } from './command-parser.js';
import { FtpError } from './reply.js';

const CONNECT_MS = 30_000;
const ignore = (): void => undefined;

/** The data connection of one transfer. It is only ever with the address of the control connection's peer. */
export class DataLink {
  private readonly events = new EventEmitter();
  private readonly closed = new AbortController();
  private listener?: Server;
  private activePort?: number;
  private socket?: Socket;

  constructor(private readonly visit: Visit) {}

  get localAddress(): string {
    return plainAddress(this.visit.socket.localAddress ?? '');
  }

  /** Returns the port. */
  async listen(ports: GatewaySettings['passivePorts']): Promise<number> {
    const { first, last } = ports ?? { first: 0, last: 0 };
    const count = last - first + 1;
    const start = randomInt(count);
    for (let tried = 0; tried < count && !this.visit.gone.aborted; tried++) {
      const listener = createServer({ pauseOnConnect: true, allowHalfOpen: true }, (socket) => this.accept(socket));
      listener.listen(first + ((start + tried) % count), this.localAddress);
      if (!(await once(listener, 'listening').catch(ignore))) continue;
      this.listener = listener.on('error', ignore);
      return (listener.address() as AddressInfo).port;
    }
    throw new FtpError(425, 'No passive port is free. Try again, or widen ZASHIKI_FTP_PASSIVE_PORTS on the host.');
  }

  aimAt({ address, port }: Endpoint): void {
    if (!isAllowed(address, [this.visit.address]) || port < 1024) {
      const message = `Data goes only to ${this.visit.address}, on a port above 1023. Behind NAT, use passive mode.`;
      throw new FtpError(504, message, 'forbidden');
    }
    this.activePort = port;
  }

  async open(secureContext: SecureContext | undefined): Promise<Socket> {
    const deadline = setTimeout(() => this.close(), CONNECT_MS);
    const { signal } = this.closed;
    try {
      signal.throwIfAborted();
      if (this.activePort !== undefined) {
        const { localAddress, activePort: port } = this;
        this.socket = connect({ host: this.visit.address, port, localAddress, allowHalfOpen: true });
        await once(this.socket.on('error', ignore), 'connect', { signal });
      } else if (!this.socket) await once(this.events, 'accepted', { signal });
      this.socket!.setNoDelay();
      if (secureContext) {
        const secure = new TLSSocket(this.socket!, { isServer: true, secureContext });
        this.socket = secure.on('error', ignore);
        // A client that leaves during the handshake causes no error.
        const leave = (): void => this.close();
        await once(secure.once('end', leave).once('close', leave), 'secure', { signal });
        secure.off('end', leave).off('close', leave);
      }
      return this.socket!;
    } catch {
      throw new FtpError(425, 'The data connection was not made. Check the firewall, or try the other data mode.');
    } finally {
      clearTimeout(deadline);
    }
  }

  close(): void {
    this.closed.abort();
    this.listener?.close();
    this.socket?.destroy();
  }

  private accept(socket: Socket): void {
    socket.on('error', ignore);
    if (this.socket || plainAddress(socket.remoteAddress ?? '') !== this.visit.address) return void socket.destroy();
    this.socket = socket;
    this.listener!.close();
    this.events.emit('accepted');
  }
}
