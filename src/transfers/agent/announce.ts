import { createHash } from 'node:crypto';
import type { AgentTransport } from '../../transports/agent/agent-transport.js';
import { isRefusal, type Run } from '../run.js';

/** Has the agent's Acceptor run for the file just placed. Returns the note for the request, if the run failed. */
export async function announce(run: Run, agent: AgentTransport): Promise<string[]> {
  const { id, fileId, destination } = run.request;
  const { path, temp } = run.journal.data!;
  const { entries = [], origin = '*' } = run.journal.carried ?? {};
  run.activity.enter('finishing');
  try {
    const remark = await agent.accept({
      // The temporary name is never the same twice.
      key: createHash('sha256').update(temp).digest('base64url'),
      ...{ path, request: id, fileId, destination, origin, entries },
    });
    return remark === undefined ? [] : [remark];
  } catch (error) {
    if (isRefusal(error)) return [`The file was delivered, but the Acceptor could not run. ${error.message}`];
    throw error;
  }
}
