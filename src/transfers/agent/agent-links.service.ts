import { setTimeout } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { WebSocket } from 'ws';
import type { Terminal } from '../../directory/directory.entity.js';
import { timeoutSecondsOf } from '../../directory/terminal.schema.js';
import { TerminalsService } from '../../directory/terminals.service.js';
import { Log } from '../../platform/log.js';
import { Shutdown } from '../../platform/shutdown.js';
import type { TransferRequest } from '../../queue/request.entity.js';
import { AgentLink } from '../../transports/agent/agent-link.js';
import { AgentTransport } from '../../transports/agent/agent-transport.js';

/** The agents that are connected, one for each terminal. */
@Injectable()
export class AgentLinks {
  private readonly links = new Map<string, AgentLink>();
  private recording = Promise.resolve();

  constructor(
    private readonly terminals: TerminalsService,
    private readonly shutdown: Shutdown,
    private readonly log: Log,
  ) {}

  has(terminal: string): boolean {
    return this.links.has(terminal);
  }

  add(socket: WebSocket, terminal: string, subscriberQueues: boolean, onEnd: (cause: string) => void): AgentLink {
    const link = new AgentLink(socket, terminal, (cause) => {
      this.links.delete(terminal);
      this.record(terminal, undefined);
      this.log.info('agent disconnected', { terminal, cause });
      onEnd(cause);
    });
    this.links.set(terminal, link);
    this.record(terminal, { subscriberQueues });
    this.log.info('agent connected', { terminal });
    return link;
  }

  transportTo({ id, definition }: Terminal): AgentTransport | undefined {
    const link = this.links.get(id);
    return link && new AgentTransport(link, timeoutSecondsOf(definition.connection));
  }

  /** ANMKB=E and AERKB=E. */
  leaveIfAsked({ id, terminal, state, resolved }: TransferRequest): void {
    const link = this.links.get(terminal!);
    if (state === 'done' && resolved?.leaveOnSuccess) link?.leave('success', id);
    if ((state === 'failed' || state === 'in-doubt') && resolved?.leaveOnFailure) link?.leave('failure', id);
  }

  async closeAll(): Promise<void> {
    for (const link of this.links.values()) link.drop('the host is stopping');
    await this.recording;
  }

  /** In order, and until it can be written: a terminal wrongly online would be claimed for again and again. */
  private record(terminal: string, agent: { subscriberQueues: boolean } | undefined): void {
    this.recording = this.recording.then(async () => {
      do {
        try {
          if (!(await this.terminals.setAgent(terminal, agent)) && agent)
            this.links.get(terminal)?.drop('another node has an agent of this terminal');
          return;
        } catch (error) {
          this.log.error("an agent's presence was not recorded", error, { terminal });
        }
      } while (!this.shutdown.signal.aborted && (await setTimeout(1000, true)));
    });
  }
}
