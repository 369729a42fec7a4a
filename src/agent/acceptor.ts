import { setTimeout as sleep } from 'node:timers/promises';
import type { Delivery } from '../transports/agent/protocol.js';
import type { AcceptorRule } from './agent-file.schema.js';
import { type Context, pause } from './context.js';
import { runCommand } from './run-command.js';
import type { AcceptorRun } from './state.js';

const SIGNAL_LAG_SECONDS = 0.2;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

const variablesOf = (delivery: Delivery, path: string, rerun: boolean): Record<string, string> => ({
  AZ_PATH: path,
  AZ_FLID: delivery.fileId,
  AZ_AKSCD: delivery.destination,
  AZ_HKSCD: delivery.origin,
  AZ_FMCD: delivery.entries.join(','),
  AZ_REQUEST: String(delivery.request),
  AZ_RERUN: rerun ? '1' : '0',
});

/**
 * Runs a local command for each delivered file. The host announces a file until it has an answer, so no run is lost;
 * the record here keeps one that has ended from running again.
 */
export class Acceptor {
  constructor(private readonly context: Context) {}

  /** Resolves with a remark if the command failed. */
  async accept(delivery: Delivery, path: string): Promise<string | undefined> {
    const { settings, state, log, stop } = this.context;
    const { key, request, fileId } = delivery;
    const rule = settings.acceptor.find((candidate) => (candidate.fileId ?? fileId) === fileId);
    const earlier = state.run(key);
    if (!rule || earlier?.ended) return earlier?.remark;
    if (earlier) await this.outwait(earlier, rule);

    const startedAt = Date.now();
    state.recordRun(key, { startedAt });
    const failure = await runCommand(settings, rule, {
      variables: variablesOf(delivery, path, earlier !== undefined),
      started: (pid) => state.recordRun(key, { startedAt, pid }),
    });
    if (failure) {
      // Ctrl-C and service managers signal the command along with the agent. That run was cut off, and did not fail.
      await pause(SIGNAL_LAG_SECONDS, stop);
      stop.throwIfAborted();
    }
    const remark = failure && `The Acceptor's command ${failure}. The file was delivered; see the agent's output.`;
    state.recordRun(key, { startedAt, ended: true, remark });
    if (failure) log.warn('command failed', { request, fileId, path, cause: failure });
    else log.info('command done', { request, fileId, path });
    return remark;
  }

  /** A command can outlive the agent that started it. It is not killed: its number may by now be another's. */
  private async outwait({ pid, startedAt }: AcceptorRun, { timeoutSeconds }: AcceptorRule): Promise<void> {
    while (pid !== undefined && isAlive(pid) && Math.abs(Date.now() - startedAt) < timeoutSeconds * 1000)
      await sleep(100);
  }
}
