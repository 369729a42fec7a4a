import { Injectable } from '@nestjs/common';
import { getTerminal } from '../directory/lookup.js';
import { hasAgent } from '../directory/terminal.schema.js';
import { TerminalsService } from '../directory/terminals.service.js';
import { splitRemoteName } from '../formats/jcl/remote-name.js';
import { Database } from '../platform/database/database.js';
import { probeAgent } from '../transports/agent/probe-agent.js';
import { probeEndpoint } from '../transports/probe.js';
import { AgentLinks } from './agent/agent-links.service.js';
import { temporaryPath } from './names.js';
import type { TerminalTest, TerminalTestResult } from './terminal-test.schema.js';

@Injectable()
export class TerminalTestService {
  constructor(
    private readonly database: Database,
    private readonly terminals: TerminalsService,
    private readonly agents: AgentLinks,
  ) {}

  async test(id: string, { folder = '', readOnly = false }: TerminalTest): Promise<TerminalTestResult> {
    const { terminal, endpoint, options } = await this.database.transaction(async (tx) => {
      const terminal = await getTerminal(tx, id);
      const endpoint = hasAgent(terminal.definition) ? undefined : this.terminals.endpointOf(terminal);
      const connection = terminal.definition.connection!;
      const where = splitRemoteName(folder).join('/');
      // Both names look temporary, so that no consumer takes the test file for data.
      const tempPath = temporaryPath(connection, where, 'test');
      const finalPath = temporaryPath({ ...connection, tempFolder: undefined }, where, 'test');
      return {
        terminal,
        endpoint,
        options: { tempPath, finalPath, readOnly, publish: connection.publish ?? 'rename' },
      };
    });
    const steps = await (endpoint
      ? probeEndpoint(endpoint, options)
      : probeAgent(this.agents.transportTo(terminal), options));
    return { terminal: id, ok: steps.every((step) => step.outcome !== 'failed'), steps };
  }
}
