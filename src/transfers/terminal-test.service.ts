import { Injectable } from '@nestjs/common';
import { getTerminal } from '../directory/lookup.js';
import { TerminalsService } from '../directory/terminals.service.js';
import { splitRemoteName } from '../formats/jcl/remote-name.js';
import { Database } from '../platform/database/database.js';
import { probeEndpoint } from '../transports/probe.js';
import { temporaryPath } from './names.js';
import type { TerminalTest, TerminalTestResult } from './terminal-test.schema.js';

@Injectable()
export class TerminalTestService {
  constructor(
    private readonly database: Database,
    private readonly terminals: TerminalsService,
  ) {}

  async test(id: string, { folder = '', readOnly = false }: TerminalTest): Promise<TerminalTestResult> {
    const { endpoint, options } = await this.database.transaction(async (tx) => {
      const terminal = await getTerminal(tx, id);
      const endpoint = this.terminals.endpointOf(terminal);
      const connection = terminal.definition.connection!;
      const where = splitRemoteName(folder).join('/');
      // Both names look temporary, so that no consumer takes the test file for data.
      const tempPath = temporaryPath(connection, where, 'test');
      const finalPath = temporaryPath({ ...connection, tempFolder: undefined }, where, 'test');
      return { endpoint, options: { tempPath, finalPath, readOnly, publish: connection.publish ?? 'rename' } };
    });
    const steps = await probeEndpoint(endpoint, options);
    return { terminal: id, ok: steps.every((step) => step.outcome !== 'failed'), steps };
  }
}
