import type { IncomingMessage, Server } from 'node:http';
import type { Socket } from 'node:net';
import { Injectable } from '@nestjs/common';
import { WebSocketServer } from 'ws';
import { Audit } from '../../auth/audit.service.js';
import { Logins } from '../../auth/logins.service.js';
import { bearerOf } from '../../auth/protect-routes.js';
import { Terminal } from '../../directory/directory.entity.js';
import { hasAgent } from '../../directory/terminal.schema.js';
import { TerminalsService } from '../../directory/terminals.service.js';
import { Database } from '../../platform/database/database.js';
import { UsageError, ZashikiError } from '../../platform/errors.js';
import { actorOf } from '../../platform/http/caller.js';
import { Log } from '../../platform/log.js';
import type { Principal } from '../../platform/principal.js';
import { Shutdown } from '../../platform/shutdown.js';
import { keepHeartbeat } from '../../transports/agent/heartbeat.js';
import { AGENT_PATH, MAX_FRAME_BYTES, SUBPROTOCOL, SUBSCRIBER_QUEUES_HEADER } from '../../transports/agent/protocol.js';
import type { AgentLink } from '../../transports/agent/agent-link.js';
import { AgentLinks } from './agent-links.service.js';
import { onUpgrade, refuseUpgrade } from './upgrades.js';

/** Lets agents in on the API's port, and puts them out when their token or their terminal no longer allows it. */
@Injectable()
export class AgentDoor {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
  });
  private readonly guests = new Map<AgentLink, { principal: Principal; address: string }>();
  private changes = 0;

  constructor(
    private readonly database: Database,
    private readonly logins: Logins,
    private readonly audit: Audit,
    private readonly terminals: TerminalsService,
    private readonly links: AgentLinks,
    private readonly shutdown: Shutdown,
    private readonly log: Log,
  ) {}

  open(server: Server): void {
    for (const signal of [this.logins.changed, this.terminals.defined]) signal.listen(() => this.reviewAll());
    onUpgrade(server, AGENT_PATH, (request, socket, head) => {
      socket.on('error', () => socket.destroy());
      this.admit(request, socket, head).catch((error: unknown) => {
        if (error instanceof ZashikiError) return refuseUpgrade(socket, error);
        if (!this.shutdown.signal.aborted) this.log.error('an agent could not be admitted', error);
        socket.destroy();
      });
    });
  }

  private async admit(request: IncomingMessage, socket: Socket, head: Buffer): Promise<void> {
    const address = socket.remoteAddress ?? '';
    const changes = this.changes;
    const principal = await this.logins.byToken(bearerOf(request), address);
    if (!principal) throw new ZashikiError('unauthorized', 'The host refused the token.');
    const actor = actorOf(principal, address);
    const elsewhere = principal.terminal !== undefined && (await this.terminals.hasAgentElsewhere(principal.terminal));
    const refusal = (await this.barrierOf(principal)) ?? this.obstacleOf(request, principal.terminal!, elsewhere);
    if (refusal) {
      await this.audit.refusal(actor, 'access.refused', `agent: ${refusal.message}`);
      throw refusal;
    }
    const terminal = principal.terminal!;
    this.sockets.handleUpgrade(request, socket, head, (webSocket) => {
      keepHeartbeat(webSocket, socket);
      const subscriberQueues = request.headers[SUBSCRIBER_QUEUES_HEADER] === 'true';
      const link = this.links.add(webSocket, terminal, subscriberQueues, (cause) => {
        this.guests.delete(link);
        void this.audit.note(actor, 'logout', terminal, `agent: ${cause}`);
      });
      this.guests.set(link, { principal, address });
      void this.audit.note(actor, 'login', terminal, 'agent, by token');
      // The token may have been revoked while it was being checked.
      if (changes !== this.changes) this.reviewAll();
    });
  }

  private async barrierOf({ terminal: id, role, agent }: Principal): Promise<ZashikiError | undefined> {
    const terminal = id && (await this.database.transaction((tx) => tx.findOneBy(Terminal, { id })));
    if (terminal && hasAgent(terminal.definition)) {
      return agent
        ? undefined
        : new ZashikiError(
            'forbidden',
            `This user may not serve the queue of ${id}. Use a token made with --terminal, or give the user agent: true.`,
          );
    }
    return new ZashikiError(
      'forbidden',
      id
        ? `Terminal ${id} is not served by an agent. Give it connection: { protocol: agent } in the site file.`
        : `The token has the role ${role}. An agent needs one from zashiki token create NAME --terminal ID.`,
    );
  }

  private obstacleOf(request: IncomingMessage, terminal: string, elsewhere: boolean): ZashikiError | undefined {
    if (this.shutdown.signal.aborted) return new ZashikiError('unreachable', 'The host is stopping.');
    if (request.headers['sec-websocket-protocol'] !== SUBPROTOCOL)
      return new UsageError(`The host speaks ${SUBPROTOCOL}, and the agent does not. Install the host's version.`);
    // The first keeps its link: two agents that displaced each other would share the files between two machines.
    if (elsewhere || this.links.has(terminal))
      return new ZashikiError('conflict', `An agent of ${terminal} is already connected. Run one for each terminal.`);
    return undefined;
  }

  private reviewAll(): void {
    this.changes++;
    for (const [link, { principal, address }] of this.guests) {
      void this.logins
        .refresh(principal, address)
        .then(async (current) => current !== undefined && !(await this.barrierOf(current)))
        .catch(() => false)
        .then((allowed) => allowed || link.drop('its token or its terminal has changed'));
    }
  }
}
