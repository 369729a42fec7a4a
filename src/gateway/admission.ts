import type { Socket } from 'node:net';
import { plainAddress } from '../auth/addresses.js';
import type { Protocol, ServerContext } from './protocol.js';
import { Visit } from './visit.js';

/** Counts the connections of both servers together. */
export class Admission {
  private readonly visits = new Map<Visit, Promise<void>>();

  constructor(private readonly context: ServerContext) {}

  admit(socket: Socket, protocol: Protocol): void {
    // A client that vanishes is no fault of the host's; 'close' follows.
    socket.on('error', () => undefined);
    if (socket.remoteAddress === undefined) return void socket.destroy();
    const address = plainAddress(socket.remoteAddress);
    if (!this.makeRoom(address)) {
      socket.write(protocol.refusal);
      return socket.destroySoon();
    }
    const visit = new Visit(socket, address, protocol.name, this.context);
    const served = protocol
      .serve(visit)
      .catch((error: unknown) => this.context.log.error(`an ${protocol.name} connection failed`, error, { address }))
      .finally(() => {
        visit.end();
        this.visits.delete(visit);
      });
    this.visits.set(visit, served);
  }

  async closeAll(): Promise<void> {
    for (const visit of this.visits.keys()) visit.end('The host is stopping. Connect again later.');
    await Promise.all(this.visits.values());
  }

  /** The oldest connection that has not logged in gives way, so that silent ones cannot keep a branch out. */
  private makeRoom(address: string): boolean {
    const { connections, connectionsPerAddress } = this.context.gateway;
    const all = [...this.visits.keys()].filter((visit) => !visit.gone.aborted);
    const own = all.filter((visit) => visit.address === address);
    const crowd = own.length >= connectionsPerAddress ? own : all.length >= connections ? all : undefined;
    if (!crowd) return true;
    const stranger = crowd.find((visit) => !visit.loggedIn);
    stranger?.end('Too many connections. Connect again later.');
    return stranger !== undefined;
  }
}
