import { Injectable } from '@nestjs/common';
import type { Terminal } from '../directory/directory.entity.js';
import { hasAgent } from '../directory/terminal.schema.js';
import { TerminalsService } from '../directory/terminals.service.js';
import { connect } from '../transports/connect.js';
import { type Transport, TransportError } from '../transports/transport.js';
import { AgentLinks } from './agent/agent-links.service.js';

const IDLE_MS = 2000;
const keyOf = (terminal: Terminal): string => JSON.stringify([terminal.definition.connection, terminal.credentials]);

/** Keeps a terminal's connection for a moment after a transfer, for its next file. */
@Injectable()
export class Connections {
  private readonly idle = new Map<string, { transport: Transport; key: string; timer: NodeJS.Timeout }>();

  constructor(
    private readonly terminals: TerminalsService,
    private readonly agents: AgentLinks,
  ) {}

  async open(terminal: Terminal, signal: AbortSignal): Promise<Transport> {
    if (!hasAgent(terminal.definition)) return connect(this.terminals.endpointOf(terminal), signal);
    const transport = this.agents.transportTo(terminal);
    if (transport) return transport;
    throw new TransportError(
      'connection',
      `The agent of ${terminal.id} is not connected. Work goes on when it is back.`,
    );
  }

  /** The kept connection, if it is still open and the terminal's settings are the same. */
  reuse(terminal: Terminal): Transport | undefined {
    const kept = this.idle.get(terminal.id);
    if (!kept || kept.transport.closed || kept.key !== keyOf(terminal)) {
      void this.close(terminal.id);
      return undefined;
    }
    clearTimeout(kept.timer);
    this.idle.delete(terminal.id);
    return kept.transport;
  }

  keep(terminal: Terminal, transport: Transport): void {
    // An agent's link stays up by itself.
    if (hasAgent(terminal.definition)) return transport.destroy();
    void this.close(terminal.id);
    const timer = setTimeout(() => void this.close(terminal.id), IDLE_MS);
    this.idle.set(terminal.id, { transport, key: keyOf(terminal), timer });
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.idle.keys()].map((id) => this.close(id)));
    await this.agents.closeAll();
  }

  private async close(id: string): Promise<void> {
    const kept = this.idle.get(id);
    clearTimeout(kept?.timer);
    this.idle.delete(id);
    await kept?.transport.close();
  }
}
